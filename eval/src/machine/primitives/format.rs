//! `Printf`, and the formats of `Format` that need no layout.

use std::rc::Rc;

use super::Answer;
use crate::datum::Width;
use crate::machine::value::{Callee, Place};
use crate::machine::{Machine, Obstacle, Outcome, Stop, Value};
use crate::show::escaped;

/// A format that is waiting for its arguments.
pub struct Format<'p> {
    pieces: Vec<Piece>,
    sink: Sink<'p>,
}

#[derive(Clone, Copy)]
enum Sink<'p> {
    Channel(Value<'p>),
    /// The text is returned, or passed to a continuation.
    Text(Option<Value<'p>>),
    Buffer(Value<'p>),
    Nowhere,
}

enum Piece {
    Byte(u8),
    Conversion(Conversion),
}

struct Conversion {
    flags: Vec<u8>,
    width: usize,
    precision: Option<usize>,
    letter: u8,
}

const UNSUPPORTED: Obstacle = Obstacle::Other("a format with boxes or a rare conversion");

impl<'p> Machine<'p> {
    pub(super) fn start_format(&mut self, name: &str, args: &[Value<'p>]) -> Answer<'p> {
        let Some((&Value::String(text), leading)) = args.split_last() else { return Ok(None) };
        let short = name.strip_prefix("format_");
        let sink = match (short.unwrap_or(name), leading) {
            ("printf", []) => Sink::Channel(Value::Stdout),
            ("eprintf", []) => Sink::Channel(Value::Hidden),
            ("fprintf", &[channel]) => Sink::Channel(channel),
            ("sprintf" | "asprintf", []) => Sink::Text(None),
            ("ksprintf" | "kasprintf", &[next]) => Sink::Text(Some(next)),
            ("bprintf", &[buffer]) => Sink::Buffer(buffer),
            ("ifprintf", [_]) => Sink::Nowhere,
            _ => return Ok(None),
        };
        let Some(pieces) = parse(self.heap.text(text), short.is_some()) else {
            return self.stuck(UNSUPPORTED);
        };
        let arity = pieces.iter().map(Piece::arity).sum();
        let format = Rc::new(Format { pieces, sink });
        match arity {
            0 => self.print_format(&format, &[]).map(Some),
            _ => Ok(Some(self.heap.partial(Callee::Format(format), arity, Vec::new()))),
        }
    }

    pub(in crate::machine) fn print_format(
        &mut self,
        format: &Format<'p>,
        mut args: &[Value<'p>],
    ) -> Outcome<'p> {
        let mut text = Vec::new();
        for piece in &format.pieces {
            let (ours, rest) = args.split_at(piece.arity());
            args = rest;
            match (piece, format.sink) {
                (_, Sink::Nowhere) => {}
                (Piece::Byte(byte), _) => text.push(*byte),
                (Piece::Conversion(Conversion { letter: b'a' | b't', .. }), Sink::Channel(to)) => {
                    self.deliver(format.sink, &std::mem::take(&mut text))?;
                    self.apply(ours[0], &[&[to], &ours[1..]].concat())?;
                }
                (Piece::Conversion(conversion), _) => {
                    text.extend(self.convert(conversion, ours[0])?)
                }
            }
        }
        self.deliver(format.sink, &text)
    }

    fn deliver(&mut self, sink: Sink<'p>, text: &[u8]) -> Outcome<'p> {
        self.reserve(text.len() / 16)?;
        match sink {
            Sink::Channel(Value::Stdout) => self.write(text),
            Sink::Text(next) => {
                let text = self.heap.string(text);
                return next.map_or(Ok(text), |next| self.apply(next, &[text]));
            }
            Sink::Buffer(Value::Data(_, fields)) => {
                let Some(cell) = fields.range().last() else { return self.confused() };
                let longer = [&self.plain_text(self.heap.cells[cell]), text].concat();
                self.reserve(longer.len() / 16)?;
                self.note_write(Place::cell(cell));
                self.heap.cells[cell] = self.heap.string(&longer);
            }
            _ => {}
        }
        Ok(Value::UNIT)
    }

    fn convert(&mut self, conversion: &Conversion, value: Value<'p>) -> Result<Vec<u8>, Stop> {
        let Conversion { flags, width, precision, letter } = conversion;
        if !conversion.is_usual() {
            return self.stuck(UNSUPPORTED);
        }
        // C libraries differ on the sign of a `nan`, and on padding what is not a number.
        self.is_inexact |=
            matches!(value, Value::Float(x) if x.is_nan() || x.is_infinite() && !flags.is_empty());
        let digits = precision.unwrap_or(6);
        let unsigned = match value {
            Value::Int(n) => n as u64 & (u64::MAX >> 1),
            Value::Wide(Width::Int32, n) => u64::from(n as u32),
            Value::Wide(_, n) => n as u64,
            _ => 0,
        };
        let mut text = match (letter, value, precision) {
            (b's' | b'c' | b'b' | b'B' | b'd' | b'i', _, None) => self.plain_text(value),
            (b'F', Value::Float(x), None) if x.is_finite() => self.plain_text(value),
            (b'S', _, None) => format!("\"{}\"", escaped(&self.plain_text(value), b'"')).into(),
            (b'C', _, None) => format!("'{}'", escaped(&self.plain_text(value), b'\'')).into(),
            (b'u', _, None) => unsigned.to_string().into(),
            (b'x', _, None) => format!("{unsigned:x}").into(),
            (b'X', _, None) => format!("{unsigned:X}").into(),
            (b'o', _, None) => format!("{unsigned:o}").into(),
            (b'f', Value::Float(x), _) if x.is_finite() => format!("{x:.digits$}").into(),
            (b'e', Value::Float(x), _) if x.is_finite() => {
                let (mantissa, exponent) = scientific(x, digits);
                format!("{mantissa}e{exponent:+03}").into()
            }
            (b'f' | b'e' | b'g', Value::Float(x), _) => general(x, digits).into(),
            _ => return self.stuck(UNSUPPORTED),
        };
        if b"difeg".contains(letter) && !text.starts_with(b"-") {
            text.splice(..0, [b'+', b' '].into_iter().find(|sign| flags.contains(sign)));
        }
        let (at, filler) = match (flags.contains(&b'-'), flags.contains(&b'0')) {
            (true, _) => (text.len(), b' '),
            (_, true) => (usize::from(text.first().is_some_and(|c| b"+- ".contains(c))), b'0'),
            _ => (0, b' '),
        };
        text.splice(at..at, vec![filler; width.saturating_sub(text.len())]);
        Ok(text)
    }
}

impl Conversion {
    /// Whether the flags and the width mean what they do in C. OCaml drops or alters the others.
    fn is_usual(&self) -> bool {
        let has = |flag| self.flags.contains(&flag);
        let allowed: &[u8] = match self.letter {
            b'd' | b'i' | b'f' | b'e' | b'g' => b"-0+ ",
            b'u' | b'x' | b'X' | b'o' => b"-0",
            b's' | b'S' | b'b' | b'B' => b"-",
            _ => return self.flags.is_empty() && self.width == 0,
        };
        self.flags.iter().all(|flag| allowed.contains(flag)) && !(has(b'-') && has(b'0'))
    }
}

impl Piece {
    fn arity(&self) -> usize {
        match self {
            Piece::Byte(_) => 0,
            Piece::Conversion(conversion) => 1 + usize::from(conversion.letter == b'a'),
        }
    }
}

/// C's `%g`.
pub fn general(x: f64, precision: usize) -> String {
    if !x.is_finite() {
        let sign = if x.is_sign_negative() { "-" } else { "" };
        return format!("{sign}{}", if x.is_nan() { "nan" } else { "inf" });
    }
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let last = precision.max(1) - 1;
    let (mantissa, exponent) = scientific(x, last);
    match usize::try_from(last as i32 - exponent) {
        Ok(decimals) if exponent >= -4 => trimmed(&format!("{x:.decimals$}")),
        _ => format!("{}e{exponent:+03}", trimmed(&mantissa)),
    }
}

fn scientific(x: f64, decimals: usize) -> (String, i32) {
    let text = format!("{x:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

fn parse(text: &[u8], has_layout: bool) -> Option<Vec<Piece>> {
    let mut bytes = text.iter().copied().peekable();
    let mut pieces = Vec::new();
    while let Some(byte) = bytes.next() {
        if byte == b'@' && has_layout {
            match bytes.next()? {
                b'.' | b'\n' => pieces.push(Piece::Byte(b'\n')),
                b'@' => pieces.push(Piece::Byte(b'@')),
                b'?' => {}
                _ => return None,
            }
            continue;
        } else if byte != b'%' {
            pieces.push(Piece::Byte(byte));
            continue;
        }
        let mut run = |set: &[u8]| -> Vec<u8> {
            std::iter::from_fn(|| bytes.next_if(|byte| set.contains(byte))).collect()
        };
        let number = |digits: Vec<u8>| {
            let is_sane = digits.len() <= 3;
            is_sane.then(|| digits.iter().fold(0, |n, digit| n * 10 + usize::from(digit - b'0')))
        };
        let flags = run(b"-+0 ");
        let width = number(run(b"0123456789"))?;
        let precision = if run(b".").is_empty() { None } else { Some(number(run(b"0123456789"))?) };
        let size = run(b"lLn");
        match bytes.next()? {
            // Alone, each of these letters is a conversion too.
            letter if size.len() > 1 || !size.is_empty() && !b"diuxXo".contains(&letter) => {
                return None;
            }
            b'!' | b',' => {}
            literal @ (b'%' | b'@') => pieces.push(Piece::Byte(literal)),
            letter if letter.is_ascii_alphabetic() && letter != b'N' => {
                pieces.push(Piece::Conversion(Conversion { flags, width, precision, letter }));
            }
            _ => return None,
        }
    }
    Some(pieces)
}
