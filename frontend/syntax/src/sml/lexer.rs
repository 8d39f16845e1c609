//! Standard ML text to tokens and comments.

use super::token::{Kind, Token};
use crate::cursor::Cursor;
use crate::{Diagnostic, FileId, Span};

pub fn lex(file: FileId, text: &str) -> Result<(Vec<Token<'_>>, Vec<Span>), Diagnostic> {
    let mut cursor = Cursor::new(file, text);
    let (mut tokens, mut comments) = (vec![], vec![]);
    if cursor.eat("#!") {
        cursor.skip_while(|byte| byte != b'\n');
    }
    loop {
        cursor.skip_while(|byte| byte.is_ascii_whitespace() || byte == 0x0B);
        let start = cursor.at;
        if cursor.rest().is_empty() {
            return Ok((tokens, comments));
        } else if cursor.eat("(*") {
            comment(&mut cursor, start)?;
            comments.push(cursor.span_from(start));
        } else {
            let kind = token(&mut cursor)?;
            tokens.push(Token {
                kind,
                text: cursor.text_from(start),
                span: cursor.span_from(start),
            });
        }
    }
}

fn token(cursor: &mut Cursor) -> Result<Kind, Diagnostic> {
    use Kind::*;
    let (length, kind) = match cursor.rest() {
        [b'0'..=b'9', ..] | [b'~', b'0'..=b'9', ..] => return Ok(number(cursor)),
        [b'"', ..] => return string(cursor).map(|()| String),
        [b'#', b'"', ..] => return string(cursor).map(|()| Char),
        [first, ..] if first.is_ascii_alphabetic() || is_symbol(*first) => return Ok(word(cursor)),
        [b'\'', ..] => {
            cursor.skip_while(is_alphanumeric);
            (0, TypeVariable)
        }
        [b'(', ..] => (1, LeftParen),
        [b')', ..] => (1, RightParen),
        [b'[', ..] => (1, LeftBracket),
        [b']', ..] => (1, RightBracket),
        [b'{', ..] => (1, LeftBrace),
        [b'}', ..] => (1, RightBrace),
        [b',', ..] => (1, Comma),
        [b';', ..] => (1, Semi),
        [b'_', ..] => (1, Underscore),
        [b'.', b'.', b'.', ..] => (3, Ellipsis),
        _ => return Err(cursor.illegal_character()),
    };
    cursor.at += length;
    Ok(kind)
}

fn word(cursor: &mut Cursor) -> Kind {
    let start = cursor.at;
    loop {
        if cursor.rest().first().is_some_and(|&byte| is_symbol(byte)) {
            cursor.skip_while(is_symbol);
            break;
        }
        cursor.skip_while(is_alphanumeric);
        match cursor.rest() {
            [b'.', next, ..] if next.is_ascii_alphabetic() || is_symbol(*next) => cursor.at += 1,
            _ => break,
        }
    }
    let text = cursor.text_from(start);
    if text.contains('.') { Kind::LongIdentifier } else { Kind::of_word(text) }
}

fn number(cursor: &mut Cursor) -> Kind {
    cursor.eat("~");
    let (prefix, kind) = match cursor.rest() {
        [b'0', b'w', b'x', next, ..] if next.is_ascii_hexdigit() => (3, Kind::Word),
        [b'0', b'w', b'0'..=b'9', ..] => (2, Kind::Word),
        [b'0', b'x', next, ..] if next.is_ascii_hexdigit() => (2, Kind::Integer),
        _ => return decimal(cursor),
    };
    cursor.at += prefix;
    cursor.skip_while(|byte| byte.is_ascii_hexdigit());
    kind
}

fn decimal(cursor: &mut Cursor) -> Kind {
    cursor.skip_while(|byte| byte.is_ascii_digit());
    let whole = cursor.at;
    for marks in [&["."][..], &["e~", "E~", "e", "E"]] {
        let mut ahead = *cursor;
        if marks.iter().any(|mark| ahead.eat(mark)) && ahead.next_is(b"0123456789") {
            ahead.skip_while(|byte| byte.is_ascii_digit());
            *cursor = ahead;
        }
    }
    if cursor.at == whole { Kind::Integer } else { Kind::Real }
}

fn string(cursor: &mut Cursor) -> Result<(), Diagnostic> {
    let start = cursor.at;
    cursor.eat("#");
    cursor.at += 1;
    loop {
        cursor.skip_while(|byte| !b"\"\\\n".contains(&byte));
        match cursor.rest() {
            [b'"', ..] => break,
            [b'\\', b'^', _, ..] => cursor.at += 3,
            [b'\\', next, ..] if next.is_ascii_whitespace() => {
                cursor.at += 1;
                cursor.skip_while(|byte| byte.is_ascii_whitespace());
                cursor.eat("\\");
            }
            [b'\\', _, ..] => cursor.at += 2,
            _ => return Err(cursor.error(start, 1, "this string has no closing `\"` on its line")),
        }
    }
    cursor.at += 1;
    Ok(())
}

/// Skips the rest of the comment that opens at `start`.
fn comment(cursor: &mut Cursor, start: usize) -> Result<(), Diagnostic> {
    let mut depth = 1_usize;
    while depth > 0 {
        cursor.skip_while(|byte| byte != b'(' && byte != b'*');
        if cursor.eat("(*") {
            depth += 1;
        } else if cursor.eat("*)") {
            depth -= 1;
        } else if cursor.rest().is_empty() {
            return Err(cursor.error(start, 2, "this comment has no closing `*)`"));
        } else {
            cursor.at += 1;
        }
    }
    Ok(())
}

fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

fn is_symbol(byte: u8) -> bool {
    b"!%&$#+-/:<=>?@\\~`^|*".contains(&byte)
}
