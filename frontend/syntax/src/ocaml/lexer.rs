//! OCaml text to tokens and comments.

use std::collections::HashMap;

use super::token::{Kind, Token};
use crate::cursor::Cursor;
use crate::{Diagnostic, FileId, Saved, Span, is_accent, normalized};

pub fn lex<'t>(
    file: FileId,
    text: &'t str,
    saved: &Saved,
) -> Result<(Vec<Token<'t>>, Vec<Span>), Diagnostic> {
    let mut lexer = Lexer(Cursor::new(file, text));
    let mut tokens = Vec::with_capacity(text.len() / 6);
    let mut comments = vec![];
    loop {
        lexer.0.skip_while(|byte| byte.is_ascii_whitespace());
        let start = lexer.0.at;
        match lexer.0.rest() {
            [] => return Ok((tokens, comments)),
            [b'(', b'*', ..] => {
                lexer.comment(saved)?;
                comments.push(lexer.0.span_from(start));
            }
            [b'#', ..] if lexer.at_directive() => lexer.0.skip_while(|byte| byte != b'\n'),
            _ => {
                let kind = lexer.token()?;
                let written = &text[start..lexer.0.at];
                let text = match kind {
                    Kind::Label | Kind::OptionalLabel => &written[1..written.len() - 1],
                    _ => written,
                };
                let text = text.strip_prefix("\\#").unwrap_or(text);
                let span = lexer.0.span_from(start);
                tokens.push(Token { kind, text, span, after_attribute: false });
            }
        }
    }
}

/// The normal spelling of each name that is written with a combining accent.
pub struct Spellings<'t>(HashMap<&'t str, String>);

impl<'t> Spellings<'t> {
    pub fn of(tokens: &[Token<'t>]) -> Self {
        let names = tokens.iter().filter(|it| is_name(it) && !it.text.is_ascii());
        Spellings(names.map(|it| (it.text, normalized(it.text).into_owned())).collect())
    }

    pub fn apply<'s>(&'s self, mut tokens: Vec<Token<'s>>) -> Vec<Token<'s>> {
        if !self.0.is_empty() {
            for token in tokens.iter_mut().filter(|it| is_name(it)) {
                token.text = self.0.get(token.text).map_or(token.text, String::as_str);
            }
        }
        tokens
    }
}

fn is_name(token: &Token) -> bool {
    matches!(token.kind, Kind::Lower | Kind::Upper | Kind::Label | Kind::OptionalLabel)
}

struct Lexer<'t>(Cursor<'t>);

impl<'t> Lexer<'t> {
    fn token(&mut self) -> Result<Kind, Diagnostic> {
        use Kind::*;
        let (length, kind) = match self.0.rest() {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => return Ok(self.word()),
            [b'0'..=b'9', ..] => return Ok(self.number()),
            [b'"', ..] => return self.string().map(|()| String),
            [b'\'', ..] => self.char_length().map_or((1, Quote), |length| (length, Char)),
            [b'(', ..] => (1, LeftParen),
            [b')', ..] => (1, RightParen),
            [b'[', b'|', ..] => (2, LeftArray),
            [b'[', b'<' | b'>', ..] => (2, LeftVariant),
            [b'[', b'@', ..] => (2, LeftAttribute),
            [b'[', b'%', b'%', ..] => (3, LeftItemExtension),
            [b'[', b'%', ..] => (2, LeftExtension),
            [b'[', ..] => (1, LeftBracket),
            [b']', ..] => (1, RightBracket),
            [b'|', b']', ..] => (2, RightArray),
            [b'{', b'<', ..] => (2, LeftOverride),
            [b'{', rest @ ..] if self.quote_opening().is_some() => {
                self.quoted_string(false)?;
                return Ok(match rest {
                    [b'%', b'%', ..] => ItemExtension,
                    [b'%', ..] => Extension,
                    _ => String,
                });
            }
            [b'{', ..] => (1, LeftBrace),
            [b'}', ..] => (1, RightBrace),
            [b',', ..] => (1, Comma),
            [b'`', ..] => (1, Backquote),
            [b';', b';', ..] => (2, SemiSemi),
            [b';', ..] => (1, Semi),
            [b':', b':', ..] => (2, ColonColon),
            [b':', b'=', ..] => (2, ColonEqual),
            [b':', b'>', ..] => (2, Coerce),
            [b':', ..] => (1, Colon),
            [b'.', b'.', ..] => (2, DotDot),
            [b'.', next, ..] if b"!$%&*+-/:=>?@^|".contains(next) => {
                self.0.skip_while(is_symbol);
                (0, DotOperator)
            }
            [b'.', ..] => (1, Dot),
            [b'\\', b'#', b'a'..=b'z' | b'_', ..] => {
                self.0.at += 2;
                self.skip_word();
                (0, Lower)
            }
            [first, ..] if is_symbol(*first) || *first == b'#' => return Ok(self.symbol(*first)),
            _ if self.0.next_char().is_some_and(char::is_alphabetic) => return Ok(self.word()),
            _ => return Err(self.0.illegal_character()),
        };
        self.0.at += length;
        Ok(kind)
    }

    fn word(&mut self) -> Kind {
        let start = self.0.at;
        self.skip_word();
        let kind = Kind::of_word(self.0.text_from(start));
        if matches!(kind, Kind::Let | Kind::And) && self.0.next_is(b"$&*+-/<=>@^|") {
            self.0.at += 1;
            self.0.skip_while(|byte| b"!$%&*+-/:=>?@^|".contains(&byte));
            return if kind == Kind::Let { Kind::LetOperator } else { Kind::AndOperator };
        }
        kind
    }

    fn skip_word(&mut self) {
        loop {
            self.0.skip_while(is_in_word);
            match self.0.next_char() {
                Some(next) if next.is_alphabetic() || is_accent(next) => {
                    self.0.at += next.len_utf8();
                }
                _ => return,
            }
        }
    }

    /// An operator, or a label.
    fn symbol(&mut self, first: u8) -> Kind {
        let start = self.0.at;
        self.0.at += 1;
        if matches!(first, b'~' | b'?') {
            self.0.eat("\\#");
            let name = self.0.at;
            if self.0.next_char().is_some_and(|next| next.is_lowercase() || next == '_') {
                self.skip_word();
            }
            if self.0.at > name && self.0.eat(":") {
                return if first == b'~' { Kind::Label } else { Kind::OptionalLabel };
            }
            self.0.at = start + 1;
        }
        let takes_hash = b"#!~?".contains(&first);
        self.0.skip_while(|byte| is_symbol(byte) || (takes_hash && byte == b'#'));
        Kind::of_symbol(self.0.text_from(start))
    }

    /// Takes in any letters that follow, for `literals` to judge.
    fn number(&mut self) -> Kind {
        let hex = self.0.eat("0x") || self.0.eat("0X");
        let digit = |b: u8| b == b'_' || b.is_ascii_digit() || (hex && b.is_ascii_hexdigit());
        self.0.skip_while(digit);
        if self.0.eat(".") {
            self.0.skip_while(digit);
        }
        if let [letter, b'+' | b'-', b'0'..=b'9', ..] = self.0.rest()
            && letter.to_ascii_lowercase() == if hex { b'p' } else { b'e' }
        {
            self.0.at += 2;
        }
        self.0.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        Kind::Number
    }

    /// The length of the character literal that starts here, if one does.
    fn char_length(&self) -> Option<usize> {
        match &self.0.rest()[1..] {
            [b'\\', b'\\' | b'"' | b'\'' | b'n' | b't' | b'b' | b'r' | b' ', b'\'', ..] => Some(4),
            [b'\\', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'\'', ..] => Some(6),
            [b'\\', b'x', a, b, b'\'', ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => {
                Some(6)
            }
            [b'\\', b'o', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', b'\'', ..] => Some(7),
            [b'\\' | b'\'', ..] => None,
            [_, b'\'', ..] => Some(3),
            // One byte in a file that was saved as Latin-1.
            [0xC2 | 0xC3, _, b'\'', ..] => Some(4),
            _ => None,
        }
    }

    fn string(&mut self) -> Result<(), Diagnostic> {
        let start = self.0.at;
        self.0.at += 1;
        loop {
            self.0.skip_while(|byte| byte != b'"' && byte != b'\\');
            match self.0.rest() {
                [b'"', ..] => break,
                [_, _, ..] => self.0.at += 2,
                _ => return Err(self.0.error(start, 1, "this string has no closing `\"`")),
            }
        }
        self.0.at += 1;
        Ok(())
    }

    /// The delimiter and length of a `{id|` or `{%extension id|` that starts here.
    fn quote_opening(&self) -> Option<(&'t str, usize)> {
        let mut ahead = self.0;
        ahead.at += 1;
        if ahead.eat("%%") || ahead.eat("%") {
            let name = ahead.at;
            ahead.skip_while(|byte| byte.is_ascii_alphanumeric() || b"_'.".contains(&byte));
            let is_word = |part: &str| part.starts_with(|it: char| it.is_alphabetic() || it == '_');
            ahead.text_from(name).split('.').all(is_word).then_some(())?;
            ahead.skip_while(|byte| byte == b' ' || byte == b'\t');
        }
        let start = ahead.at;
        ahead.skip_while(is_delimiter);
        let delimiter = ahead.text_from(start);
        let is_lowercase = |it: char| it.is_lowercase() || it == '_' || is_accent(it);
        (delimiter.chars().all(is_lowercase) && ahead.eat("|"))
            .then(|| (delimiter, ahead.at - self.0.at))
    }

    /// Skips a `{`, and the string that it opens if it opens one.
    fn quoted_string(&mut self, in_spec: bool) -> Result<(), Diagnostic> {
        let start = self.0.at;
        let Some((id, length)) = self.quote_opening() else {
            self.0.at += 1;
            return Ok(());
        };
        self.0.at += length;
        let wanted = normalized(id);
        while !self.0.rest().is_empty() {
            self.0.skip_while(|byte| byte != b'|');
            self.0.eat("|");
            let name = self.0.at;
            self.0.skip_while(is_delimiter);
            if normalized(self.0.text_from(name)) == wanted && self.0.eat("}") {
                return Ok(());
            }
        }
        let message = if in_spec {
            format!(
                "OCaml reads `{{{id}|` as the start of a string, even in a comment; \
                 add a space: `{{{id} |`"
            )
        } else {
            format!("this string has no closing `|{id}}}`")
        };
        Err(self.0.error(start, length, message))
    }

    /// Before OCaml 5.3 a delimiter with an accent opens no string, so its text is part of the comment.
    fn quoted_string_in_comment(&mut self, in_spec: bool) -> Result<(), Diagnostic> {
        let start = self.0.at;
        let is_recent = self.quote_opening().is_some_and(|(delimiter, _)| !delimiter.is_ascii());
        self.quoted_string(in_spec)?;
        let text = self.0.text_from(start);
        if is_recent && ["(*", "*)", "\""].iter().any(|mark| text.contains(mark)) {
            let message = "versions of OCaml disagree on where this comment ends; \
                           add a space after the `{`";
            return Err(self.0.error(start, 1, message));
        }
        Ok(())
    }

    fn comment(&mut self, saved: &Saved) -> Result<(), Diagnostic> {
        let start = self.0.at;
        let in_spec = self.0.rest().starts_with(b"(*:");
        let mut depth = 0_usize;
        loop {
            match self.0.rest() {
                [] => return Err(self.0.error(start, 2, "this comment has no closing `*)`")),
                [b'(', b'*', ..] => {
                    self.0.at += 2;
                    depth += 1;
                }
                [b'*', b')', ..] => {
                    self.0.at += 2;
                    depth -= 1;
                    if depth == 0 {
                        return Ok(());
                    }
                }
                [b'"', ..] => self.string().map_err(|mut error| {
                    error.message += "; OCaml reads strings even in a comment";
                    error
                })?,
                [b'{', ..] => self.quoted_string_in_comment(in_spec)?,
                [b'\'', b'\'', ..] => self.0.at += 2,
                [b'\'', 0x80..=0xFF, ..] if !saved.is_latin1() => self.0.at += 1,
                [b'\'', ..] => self.0.at += self.char_length().unwrap_or(1),
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.0.skip_while(is_in_word),
                _ => self.0.at += 1,
            }
        }
    }

    /// Whether this `#` starts `#!` on the first line, or a line directive: `# 12 "file.mly"`.
    fn at_directive(&self) -> bool {
        let mut ahead = self.0;
        if ahead.at == 0 && ahead.eat("#!") {
            return true;
        }
        ahead.at += 1;
        ahead.skip_while(|byte| byte == b' ' || byte == b'\t');
        self.0.at_line_start() && ahead.next_is(b"0123456789")
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

/// Whether the byte may be in the `id` of `{id|`.
fn is_delimiter(byte: u8) -> bool {
    byte.is_ascii_lowercase() || byte == b'_' || !byte.is_ascii()
}

#[rustfmt::skip]
fn is_symbol(byte: u8) -> bool {
    matches!(
        byte,
        b'!' | b'$' | b'%' | b'&' | b'*' | b'+' | b'-' | b'.' | b'/' | b':' | b'<' | b'=' | b'>'
            | b'?' | b'@' | b'^' | b'|' | b'~'
    )
}
