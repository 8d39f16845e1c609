//! Text to tokens. Every word is a name here; `keywords` says which are more.

use std::ops::Range;
use std::sync::Arc;

use catalyst_frontend::core::{Language, Literal};
use catalyst_syntax::{Saved, is_accent, normalized};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(Arc<str>),
    Literal(Literal),
    /// A keyword or a symbol, in its one canonical spelling.
    Fixed(&'static str),
    /// Text that is no token, and what is wrong with it.
    Bad(&'static str),
}

/// A token between the offsets where it starts and ends.
pub type Placed = (u32, Token, u32);

/// Longer ones come first. Each has its canonical spelling.
const SYMBOLS: &[(&str, &str)] = &[
    ("<=>", "<=>"),
    ("...", "..."),
    ("::", "::"),
    ("->", "->"),
    ("~>", "~>"),
    ("=>", "=>"),
    ("\\/", "\\/"),
    ("||", "\\/"),
    ("/\\", "/\\"),
    ("&&", "/\\"),
    ("<>", "<>"),
    ("<=", "<="),
    (">=", ">="),
    ("~", "-"),
];
const SINGLE_SYMBOLS: &str = "()[]{},;:|.\\=<>+-*/";
const MISTAKES: &[(&str, &str)] = &[
    ("==>", "implication is written `=>`"),
    ("<->", "equivalence is written `<=>`"),
    ("==", "equality is written `=`"),
    ("!=", "inequality is written `<>`"),
    ("!", "a spec cannot read a reference, and negation is written `not`"),
    ("@", "a spec cannot call ML functions: say what holds of `Rmem`, `Robs` or `len` instead"),
    ("%", "the remainder is written `mod`"),
    ("→", "an arrow is written `->`"),
    ("⇒", "implication is written `=>`"),
    ("∧", "conjunction is written `/\\`"),
    ("∨", "disjunction is written `\\/`"),
    ("≤", "it is written `<=`"),
    ("≥", "it is written `>=`"),
    ("≠", "inequality is written `<>`"),
];

/// The tokens and the comments of a text, which is at the offset `base` in its file.
pub fn lex(
    text: &str,
    base: u32,
    saved: &Saved,
    language: Language,
) -> (Vec<Placed>, Vec<Range<u32>>) {
    let (mut all, mut comments) = (Vec::<Placed>::new(), Vec::new());
    let mut at = 0;
    loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        if rest.is_empty() {
            return (all, comments);
        }
        let (token, length) = if rest.starts_with("(*") {
            match comment_length(rest) {
                Some(length) => {
                    comments.push(base + at as u32..base + (at + length) as u32);
                    at += length;
                    continue;
                }
                None => {
                    let start = base + at as u32;
                    all.push((start, Token::Bad("this comment is never closed"), start + 2));
                    return (all, comments);
                }
            }
        } else {
            token(rest, all.last().map(|previous| &previous.1), saved, language)
        };
        all.push((base + at as u32, token, base + (at + length) as u32));
        at += length;
    }
}

fn token(
    text: &str,
    previous: Option<&Token>,
    saved: &Saved,
    language: Language,
) -> (Token, usize) {
    let first = text.chars().next().unwrap_or(' ');
    if first.is_alphabetic() || first == '_' {
        return word(text, previous == Some(&Token::Fixed("\\")));
    }
    if first.is_ascii_digit() {
        return number(text, previous == Some(&Token::Fixed(".")));
    }
    if let Some(found) = operator_name(text).or_else(|| quoted(text, saved, language)) {
        return found;
    }
    if let Some((written, advice)) = MISTAKES.iter().find(|entry| text.starts_with(entry.0)) {
        return (Token::Bad(advice), written.len());
    }
    if let Some((written, symbol)) = SYMBOLS.iter().find(|entry| text.starts_with(entry.0)) {
        return (Token::Fixed(symbol), written.len());
    }
    match SINGLE_SYMBOLS.find(first) {
        Some(index) => (Token::Fixed(&SINGLE_SYMBOLS[index..=index]), 1),
        None => (Token::Bad("it is not part of the spec language"), first.len_utf8()),
    }
}

fn comment_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut depth, mut at) = (0usize, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'' && !is_accent(c))
        .unwrap_or(text.len())
}

/// A name, with the capitalised names before it that qualify it.
fn word(text: &str, is_binder: bool) -> (Token, usize) {
    let (mut start, mut end) = (0, word_length(text));
    while !is_binder
        && text[start..].starts_with(char::is_uppercase)
        && let Some(next) = text[end..].strip_prefix('.')
        && next.starts_with(|c: char| c.is_alphabetic() || c == '_')
    {
        start = end + 1;
        end = start + word_length(next);
    }
    let token = match &text[..end] {
        "true" => Token::Literal(Literal::Bool(true)),
        "false" => Token::Literal(Literal::Bool(false)),
        name => Token::Name(normalized(name).into()),
    };
    (token, end)
}

/// After a dot it is a position, as in `p.1.2`.
fn number(text: &str, is_position: bool) -> (Token, usize) {
    let end = word_length(text);
    if let Some(fraction) = text[end..].strip_prefix('.')
        && !is_position
        && !fraction.starts_with(char::is_alphabetic)
    {
        return (
            Token::Bad("specs have no floating-point numbers"),
            end + 1 + word_length(fraction),
        );
    }
    let digits = text[..end].replace('_', "");
    let (radix, digits) = match digits.get(..2) {
        Some("0x" | "0X") => (16, &digits[2..]),
        Some("0o" | "0O") => (8, &digits[2..]),
        Some("0b" | "0B") => (2, &digits[2..]),
        _ => (10, &digits[..]),
    };
    // The bound leaves room for arithmetic on constants.
    let token = match i128::from_str_radix(digits, radix) {
        Ok(value) if value < 1 << 100 => Token::Literal(Literal::Int(value)),
        _ if digits.chars().all(|c| c.is_digit(radix)) && !digits.is_empty() => {
            Token::Bad("this number is too large")
        }
        _ => Token::Bad("this is not an integer"),
    };
    (token, end)
}

/// `( + )`, where a colon follows: the operator that a spec is for.
fn operator_name(text: &str) -> Option<(Token, usize)> {
    let inside = text.strip_prefix('(')?.trim_start();
    let mut end = inside.find(|c: char| c.is_whitespace() || "(),".contains(c))?;
    // An indexing operator has parentheses of its own: `.%()` and `.%(;..)<-`.
    if inside.starts_with('.') && inside[end..].starts_with('(') {
        end += inside[end..].find(')')? + 1;
        end += if inside[end..].starts_with("<-") { 2 } else { 0 };
    }
    let after = inside[end..].trim_start().strip_prefix(')')?;
    let next = after.trim_start();
    let is_named = end > 0 && next.starts_with(':') && !next.starts_with("::");
    is_named.then(|| (Token::Name(inside[..end].into()), text.len() - after.len()))
}

fn quoted(text: &str, saved: &Saved, language: Language) -> Option<(Token, usize)> {
    let (opening, closing) = match text.as_bytes() {
        [b'"', ..] => (1, b'"'),
        [b'#', b'"', ..] => (2, b'"'),
        [b'\'', ..] => (1, b'\''),
        _ => return None,
    };
    let is_string = text.starts_with('"');
    Some(match unescape(&text[opening..], closing, saved, language) {
        Some((bytes, length)) if is_string => {
            (Token::Literal(Literal::String(bytes.into())), opening + length)
        }
        Some((bytes, length)) if bytes.len() == 1 => {
            (Token::Literal(Literal::Char(bytes[0])), opening + length)
        }
        _ if is_string => (Token::Bad("this string is not closed, or has an unknown escape"), 1),
        _ => (Token::Bad("this is not a character, and ML types are never written in specs"), 1),
    })
}

/// The bytes up to `closing`, and the length of their text with it. An escape means what it does
/// in the code that the spec is for.
fn unescape(
    written: &str,
    closing: u8,
    saved: &Saved,
    language: Language,
) -> Option<(Vec<u8>, usize)> {
    let (text, is_sml) = (written.as_bytes(), language == Language::Sml);
    let code = |digits: Option<&[u8]>, radix| {
        u8::from_str_radix(std::str::from_utf8(digits?).ok()?, radix).ok()
    };
    let (mut bytes, mut at) = (Vec::new(), 0);
    loop {
        let (byte, length) = match *text.get(at)? {
            byte if byte == closing => return Some((bytes, at + 1)),
            b'\n' => return None,
            b'\\' if is_sml && gap_length(&text[at..]).is_some() => {
                at += gap_length(&text[at..])?;
                continue;
            }
            b'\\' => match *text.get(at + 1)? {
                b'n' => (b'\n', 2),
                b't' => (b'\t', 2),
                b'r' => (b'\r', 2),
                b'b' => (8, 2),
                b'a' if is_sml => (7, 2),
                b'v' if is_sml => (11, 2),
                b'f' if is_sml => (12, 2),
                b'^' if is_sml => {
                    (text.get(at + 2).filter(|it| matches!(it, b'@'..=b'_'))? - b'@', 3)
                }
                b'u' if is_sml => (code(text.get(at + 2..at + 6), 16)?, 6),
                b'x' => (code(text.get(at + 2..at + 4), 16)?, 4),
                b'0'..=b'9' => (code(text.get(at + 1..at + 4), 10)?, 4),
                byte @ (b'\\' | b'"' | b'\'' | b' ') => (byte, 2),
                _ => return None,
            },
            byte if byte.is_ascii() => (byte, 1),
            _ => {
                let end = at + written[at..].chars().next()?.len_utf8();
                bytes.extend(&*saved.bytes(&written[at..end]));
                at = end;
                continue;
            }
        };
        bytes.push(byte);
        at += length;
    }
}

/// Standard ML skips blanks that stand between two backslashes.
fn gap_length(text: &[u8]) -> Option<usize> {
    let blanks = text[1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
    (blanks > 0 && text.get(1 + blanks) == Some(&b'\\')).then_some(blanks + 2)
}
