//! The values of OCaml's numbers, characters and strings.

use super::token::{Kind, Token};
use crate::Diagnostic;
use crate::ast::Constant;

/// `None` is a number whose suffix only a preprocessor understands.
pub fn constant(token: Token) -> Result<Option<Constant>, Diagnostic> {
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
                _ => unescape(inner).ok_or_else(bad_escape)?[0],
            })
        }
        _ if text.starts_with('"') => {
            Constant::String(unescape(&text[1..text.len() - 1]).ok_or_else(bad_escape)?)
        }
        _ => {
            let fence = text.find('|').map_or(0, |bar| bar + 1);
            Constant::String(text[fence..text.len() - fence].into())
        }
    }))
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

fn unescape(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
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
            [b'\n', ..] => {
                rest = escape[1..].trim_start_matches([' ', '\t']);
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
    bytes.extend(rest.bytes());
    Some(bytes)
}
