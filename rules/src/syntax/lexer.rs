//! Text to tokens.

use crate::error::{Error, ErrorKind, Outcome, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name that starts with a lower-case letter.
    Name,
    Variable,
    TypeVariable,
    /// A name after `#`.
    HashName,
    Number,
    String,
    /// A keyword or punctuation.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub place: Place,
    pub starts_line: bool,
}

/// Longer symbols come before their prefixes.
const SYMBOLS: &[&str] = &[
    "(", ")", ",", ".", "[", "]", "{", "}", ";", "`", ":-", "::", ":", "==>", "=>", "=", "!=", "!",
    "<==>", "<+>", "<=", "<", ">=", ">", "||", "|=", "|", "&&", "&", "/\\", "\\/", "#=", "#", "??",
    "?", "+", "-", "*", "/", "%", "^", "~", "@",
];

/// The tokens of `text`. The last one is `Kind::End`.
pub fn tokens(text: &str, part: u32) -> Outcome<Vec<Token<'_>>> {
    if u32::try_from(text.len()).is_err() {
        return Err(Error::new(ErrorKind::Syntax, "a source text is larger than 4 GB"));
    }
    let place = |start: usize, end: usize| Place { part, start: start as u32, end: end as u32 };
    let fail = |start, end, message| Error::at(ErrorKind::Syntax, place(start, end), message);
    let bytes = text.as_bytes();
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let (mut at, mut starts_line) = (0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &bytes[at..];
        let (kind, length) = match rest {
            _ if first.is_whitespace() || first == '\u{feff}' => {
                starts_line |= matches!(first, '\n' | '\r');
                at += first.len_utf8();
                continue;
            }
            [b'(', b'*', ..] => {
                let unclosed = || fail(at, at + 2, "this comment is never closed".to_owned());
                at += comment_length(rest).ok_or_else(unclosed)?;
                continue;
            }
            [b'"', ..] => {
                let unclosed = || fail(at, at + 1, "this string is not closed on its line".into());
                (Kind::String, string_length(rest).ok_or_else(unclosed)?)
            }
            [b'0'..=b'9', ..] => (Kind::Number, number_length(rest)),
            [b'a'..=b'z', ..] => (Kind::Name, word_length(rest)),
            [b'A'..=b'Z' | b'_', ..] => (Kind::Variable, word_length(rest)),
            [b'\'', b'a'..=b'z', ..] => (Kind::TypeVariable, 1 + word_length(&rest[1..])),
            [b'#', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                (Kind::HashName, 1 + word_length(&rest[1..]))
            }
            _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(symbol.as_bytes())) {
                Some(symbol) => (Kind::Symbol, symbol.len()),
                None => {
                    let message = format!("unexpected character `{}`", first.escape_debug());
                    return Err(fail(at, at + first.len_utf8(), message));
                }
            },
        };
        let text = &text[at..at + length];
        let kind = if is_keyword(text) { Kind::Symbol } else { kind };
        tokens.push(Token { kind, text, place: place(at, at + length), starts_line });
        at += length;
        starts_line = false;
    }
    let end = tokens.last().map_or(0, |token| token.place.end as usize);
    tokens.push(Token { kind: Kind::End, text: "", place: place(end, end), starts_line: true });
    Ok(tokens)
}

#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "and" | "const" | "else" | "end" | "exists" | "fold" | "forall" | "fun" | "if" | "in" | "let"
            | "match" | "not" | "rel" | "then" | "type" | "uninterpreted" | "with" | "#if" | "#let"
    )
}

fn word_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|b| b.is_ascii_alphanumeric() || **b == b'_').count()
}

/// Takes in any letters that follow, so that `12ab` is one bad number.
fn number_length(bytes: &[u8]) -> usize {
    let mut length = word_length(bytes);
    let digits = bytes[..length].iter().all(u8::is_ascii_digit);
    if digits && matches!(bytes[length..], [b'.', b'0'..=b'9', ..]) {
        length += 1 + word_length(&bytes[length + 1..]);
    }
    let exponent = matches!(bytes[length - 1..], [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]);
    if exponent && !bytes.starts_with(b"0x") {
        length += 1 + word_length(&bytes[length + 1..]);
    }
    length
}

fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\n' | b'\r' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

fn comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
