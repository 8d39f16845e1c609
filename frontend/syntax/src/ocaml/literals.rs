//! The values of OCaml's numbers, characters and strings.

use super::token::{Kind, Token};
use crate::ast::{Constant, Expr, ExprKind, Path};
use crate::nodes::{NodeKind, value};
use crate::{Diagnostic, Saved};

/// `None` is a number whose suffix only a preprocessor understands. A string has the value that
/// OCaml 4 gives it.
pub fn constant(token: Token, saved: &Saved) -> Result<Option<Constant>, Diagnostic> {
    let text = token.text;
    let invalid = |what: &str| Diagnostic::error("syntax", token.span, what);
    let bad_escape = || invalid("this literal has an escape whose number is out of range");
    Ok(Some(match token.kind {
        Kind::Number => {
            return number(text).ok_or_else(|| invalid(&format!("`{text}` is not a number")));
        }
        Kind::Char => {
            let inner = &text[1..text.len() - 1];
            Constant::Char(match inner.chars().next() {
                Some(plain) if plain != '\\' => plain as u8,
                _ => unescape(inner, saved).ok_or_else(bad_escape)?[0],
            })
        }
        _ => {
            let written = saved.with_line_ends(text, token.span.start);
            Constant::String(string(&written, saved).ok_or_else(bad_escape)?)
        }
    }))
}

/// The literal whose value in OCaml 4 is `constant`. Where versions differ, it is a choice between
/// their values, on a test that nothing is known of.
pub fn expression(constant: Constant, token: Token, saved: &Saved) -> Expr {
    let span = token.span;
    let older = ExprKind::Constant(constant).at(span);
    let Some(newer) = newer_value(token, saved) else { return older };
    // A component with parentheses names no module.
    let test = Path { modules: vec!["OCaml(version)".into()], name: "keeps_crlf".into(), span };
    let newer = Box::new(ExprKind::Constant(newer).at(span));
    ExprKind::If(Box::new(value(test)), Box::new(older), Some(newer)).at(span)
}

/// The value of a string from OCaml 5.2 on, if it is another than before. These versions drop the
/// last `\r` of each line end in it.
pub fn newer_value(token: Token, saved: &Saved) -> Option<Constant> {
    let written = saved.with_line_ends(token.text, token.span.start);
    if token.kind != Kind::String || !written.contains("\r\n") {
        return None;
    }
    let newer = string(&written.replace("\r\n", "\n"), saved)?;
    (newer != string(&written, saved)?).then_some(Constant::String(newer))
}

/// The constant that `sign` before `constant` stands for, if the two make one literal.
pub fn signed(sign: &str, constant: &Constant) -> Option<Constant> {
    use Constant::*;
    let factor = if sign.starts_with('-') { -1 } else { 1 };
    Some(match constant {
        Float(text) if factor == 1 => Float(text.clone()),
        Float(text) => Float(text.strip_prefix('-').map_or_else(|| format!("-{text}"), Into::into)),
        _ if sign.ends_with('.') => return None,
        Int(value) => Int(factor * value),
        Int32(value) => Int32(factor * value),
        Int64(value) => Int64(factor * value),
        NativeInt(value) => NativeInt(factor * value),
        Char(_) | String(_) => return None,
    })
}

fn number(text: &str) -> Option<Option<Constant>> {
    let suffix = text.chars().last().filter(|last| matches!(last, 'g'..='z' | 'G'..='Z'));
    let body = text[..text.len() - usize::from(suffix.is_some())].replace('_', "");
    let (radix, digits) = match body.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => (16, &body[2..]),
        [b'0', b'o' | b'O', _, ..] => (8, &body[2..]),
        [b'0', b'b' | b'B', _, ..] => (2, &body[2..]),
        _ => (10, &body[..]),
    };
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        let is_float =
            body.parse::<f64>().is_ok() || (radix == 16 && body.contains(['.', 'p', 'P']));
        return is_float.then(|| suffix.is_none().then(|| Constant::Float(text.to_owned())));
    }
    let value = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
    Some(match suffix {
        None => Some(Constant::Int(value)),
        Some('l') => Some(Constant::Int32(value)),
        Some('L') => Some(Constant::Int64(value)),
        Some('n') => Some(Constant::NativeInt(value)),
        Some(_) => None,
    })
}

fn string(written: &str, saved: &Saved) -> Option<Vec<u8>> {
    if written.starts_with('"') {
        return unescape(&written[1..written.len() - 1], saved);
    }
    Some(saved.bytes(&written[written.find('|')? + 1..written.rfind('|')?]).into_owned())
}

fn unescape(text: &str, saved: &Saved) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(&*saved.bytes(plain));
        let code = |range: std::ops::Range<usize>, radix| {
            let digits = escape.get(range).filter(|it| !it.starts_with('+'))?;
            u32::from_str_radix(digits, radix).ok()
        };
        let (byte, length) = match escape.as_bytes() {
            [b'n', ..] => (10, 1),
            [b't', ..] => (9, 1),
            [b'b', ..] => (8, 1),
            [b'r', ..] => (13, 1),
            [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => (u32::from(*same), 1),
            _ if escape.trim_start_matches('\r').starts_with('\n') => {
                rest = escape.trim_start_matches('\r')[1..].trim_start_matches([' ', '\t']);
                continue;
            }
            [b'u', b'{', tail @ ..] if tail.iter().take(7).any(|&byte| byte == b'}') => {
                let end = escape.find('}')?;
                if let Some(scalar) = code(2..end, 16) {
                    bytes.extend(char::from_u32(scalar)?.encode_utf8(&mut [0; 4]).bytes());
                    rest = &escape[end + 1..];
                    continue;
                }
                (u32::from(b'\\'), 0)
            }
            // OCaml keeps the backslash of an escape that it does not know.
            first => match first {
                [b'x', ..] => code(1..3, 16).zip(Some(3)),
                [b'o', ..] => code(1..4, 8).zip(Some(4)),
                _ => code(0..3, 10).zip(Some(3)),
            }
            .unwrap_or((u32::from(b'\\'), 0)),
        };
        bytes.push(u8::try_from(byte).ok()?);
        rest = &escape[length..];
    }
    bytes.extend(&*saved.bytes(rest));
    Some(bytes)
}
