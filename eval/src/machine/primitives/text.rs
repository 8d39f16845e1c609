//! Characters, and conversions to and from strings.

use super::Answer;
use super::format::general;
use crate::datum::Width;
use crate::machine::{Machine, Value};
use crate::show::escaped;

impl<'p> Machine<'p> {
    pub(super) fn on_text(&mut self, name: &str, args: &[Value<'p>]) -> Answer<'p> {
        let text = match (name, args) {
            ("char_code", &[Value::Char(c)]) => return Ok(Some(Value::Int(c.into()))),
            ("char_of_int" | "unsafe_char_of_int", &[Value::Int(code @ 0..=255)]) => {
                return Ok(Some(Value::Char(code as u8)));
            }
            ("char_of_int", _) => return self.invalid_argument("char_of_int"),
            ("char_escaped", &[Value::Char(c)]) => escaped(&[c], b'\'').into_bytes(),
            ("string_of_int" | "string_of_float", &[number]) => {
                self.is_inexact |= matches!(number, Value::Float(x) if x.is_nan());
                self.plain_text(number)
            }
            (_, &[Value::String(slice)]) => {
                self.reserve(slice.length as usize / 4)?;
                let text = self.heap.text(slice);
                match name {
                    "string_escaped" => escaped(text, b'"').into_bytes(),
                    "string_uppercase" => text.to_ascii_uppercase(),
                    "string_lowercase" => text.to_ascii_lowercase(),
                    "string_trim" => text.trim_ascii().to_vec(),
                    _ => return Ok(parse(name, text).map(|number| self.heap.option(number))),
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(self.heap.string(&text)))
    }

    /// What `print_int`, `print_string` and their like write.
    pub(super) fn plain_text(&self, value: Value<'p>) -> Vec<u8> {
        match value {
            Value::String(text) | Value::Bytes(text) => self.heap.text(text).to_vec(),
            Value::Char(c) => vec![c],
            Value::Int(n) | Value::Wide(_, n) => n.to_string().into_bytes(),
            Value::Bool(value) => value.to_string().into_bytes(),
            Value::Float(x) => {
                let mut text = general(x, 12).into_bytes();
                let is_whole = text.iter().all(|c| c.is_ascii_digit() || *c == b'-');
                text.extend(is_whole.then_some(b'.'));
                text
            }
            _ => Vec::new(),
        }
    }
}

/// The outer option is empty if the primitive is not a parser, or the answer is not known.
fn parse<'p>(name: &str, text: &[u8]) -> Option<Option<Value<'p>>> {
    let text = String::from_utf8_lossy(text);
    let wide = |width: Width, bits| integer(&text, bits).map(|n| Value::Wide(width, n));
    match name {
        "int_of_string" => Some(integer(&text, 63).map(Value::Int)),
        "int32_of_string" => Some(wide(Width::Int32, 32)),
        "int64_of_string" => Some(wide(Width::Int64, 64)),
        "float_of_string" if !text.contains(['x', 'X', '(']) => {
            let is_space = |c| matches!(c, ' ' | '\t'..='\r');
            Some(text.replace('_', "").trim_start_matches(is_space).parse().ok().map(Value::Float))
        }
        _ => None,
    }
}

/// A decimal must fit with its sign. In another base all the bits may be used.
fn integer(text: &str, bits: u32) -> Option<i64> {
    let is_negative = text.starts_with('-');
    let text = text.strip_prefix(['-', '+']).unwrap_or(text);
    let radix = match text.get(..2).map(str::to_ascii_lowercase).as_deref() {
        Some("0x") => Some(16),
        Some("0o") => Some(8),
        Some("0b") => Some(2),
        Some("0u") => Some(10),
        _ => None,
    };
    let digits = if radix.is_some() { &text[2..] } else { text };
    digits.chars().next().filter(char::is_ascii_alphanumeric)?;
    let size = u128::from_str_radix(&digits.replace('_', ""), radix.unwrap_or(10)).ok()?;
    let bound =
        if radix.is_some() { 1 << bits } else { (1 << (bits - 1)) + u128::from(is_negative) };
    let value = if is_negative { (size as i64).wrapping_neg() } else { size as i64 };
    (size < bound).then_some(value << (64 - bits) >> (64 - bits))
}
