//! The values of Standard ML's numbers, characters and strings.

use super::token::{Kind, Token};
use crate::ast::Constant;
use crate::{Diagnostic, Saved};

/// `None` is a word, or an integer that is too large to hold.
pub fn constant(token: Token, saved: &Saved) -> Result<Option<Constant>, Diagnostic> {
    let text = token.text;
    let invalid = |what: &str| Diagnostic::error("syntax", token.span, what);
    let bytes = |skipped: usize| {
        unescape(&text[skipped..text.len() - 1], saved)
            .ok_or_else(|| invalid("this literal has an escape that Standard ML does not have"))
    };
    Ok(Some(match token.kind {
        Kind::Word => return Ok(None),
        Kind::Real => Constant::Float(text.replace('~', "-")),
        Kind::String => Constant::String(bytes(1)?),
        Kind::Char => match bytes(2)?[..] {
            [byte] => Constant::Char(byte),
            _ => return Err(invalid("a character literal holds exactly one character")),
        },
        _ => {
            let (sign, digits) = text.strip_prefix('~').map_or((1, text), |digits| (-1, digits));
            let (radix, digits) = digits.strip_prefix("0x").map_or((10, digits), |hex| (16, hex));
            let Ok(size) = i128::from_str_radix(digits, radix) else { return Ok(None) };
            Constant::Int(sign * size)
        }
    }))
}

fn unescape(text: &str, saved: &Saved) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(&*saved.bytes(plain));
        let (byte, length) = match escape.as_bytes() {
            [same @ (b'\\' | b'"'), ..] => (*same, 1),
            [b'^', letter @ b'@'..=b'_', ..] => (letter - b'@', 2),
            [b'u', ..] => (u8::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            [b'0'..=b'9', ..] => (escape.get(..3)?.parse().ok()?, 3),
            [blank, ..] if blank.is_ascii_whitespace() => {
                rest = escape.trim_ascii_start().strip_prefix('\\')?;
                continue;
            }
            // These letters stand for the codes from 7 on.
            [letter, ..] => (7 + b"abtnvfr".iter().position(|it| it == letter)? as u8, 1),
            [] => return None,
        };
        bytes.push(byte);
        rest = &escape[length..];
    }
    bytes.extend(&*saved.bytes(rest));
    Some(bytes)
}
