//! M text as tokens.

use catalyst_syntax::{Diagnostic, FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    /// A keyword or punctuation, which its text tells apart.
    Mark,
    Number,
    Text,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub span: Span,
}

const KEYWORDS: [&str; 12] = [
    "accumulate",
    "elementof",
    "false",
    "from",
    "in",
    "let",
    "module",
    "null",
    "select",
    "true",
    "type",
    "where",
];

/// Longer marks come before their prefixes.
const MARKS: [&str; 32] = [
    "=>", "==", "!=", "<=", ">=", "&&", "||", "++", "::", "{", "}", "(", ")", "[", "]", ",", ";",
    ":", ".", "?", "=", "<", ">", "+", "-", "*", "/", "%", "!", "|", "&", "\\",
];

pub struct Lexer<'a> {
    source: &'a str,
    file: FileId,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str, file: FileId) -> Self {
        Lexer { source, file, at: 0 }
    }

    /// All the tokens, the last of class `End`.
    pub fn tokens(mut self) -> Result<Vec<Token<'a>>, Diagnostic> {
        let mut tokens = vec![self.token()?];
        while tokens[tokens.len() - 1].class != Class::End {
            tokens.push(self.token()?);
        }
        Ok(tokens)
    }

    pub fn token(&mut self) -> Result<Token<'a>, Diagnostic> {
        let last_end = self.at;
        self.skip_blanks()?;
        let rest = &self.source[self.at..];
        let run = |inside: fn(char) -> bool| rest.find(|c| !inside(c)).unwrap_or(rest.len());
        let (class, length) = match rest.chars().next() {
            None => {
                self.at = last_end;
                (Class::End, 0)
            }
            Some('0'..='9') => (Class::Number, run(|c| c.is_ascii_digit())),
            Some('"') => (Class::Text, self.text_length(rest)?),
            Some(c) if c.is_alphabetic() || c == '_' => {
                let length = run(|c| c.is_alphanumeric() || c == '_');
                (
                    if KEYWORDS.contains(&&rest[..length]) { Class::Mark } else { Class::Name },
                    length,
                )
            }
            Some(c) => match MARKS.iter().find(|&mark| rest.starts_with(mark)) {
                Some(mark) => (Class::Mark, mark.len()),
                None => {
                    let problem = format!("the character {c:?} has no meaning in M");
                    return Err(self.error(c.len_utf8(), &problem));
                }
            },
        };
        let span = self.span(length);
        self.at += length;
        Ok(Token { class, text: &rest[..length], span })
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            let rest = self.source[self.at..]
                .trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.at = self.source.len() - rest.len();
            if rest.starts_with("//") {
                self.at += rest.find(['\n', '\r']).unwrap_or(rest.len());
            } else if let Some(inside) = rest.strip_prefix("/*") {
                let length = inside.find("*/");
                self.at +=
                    length.ok_or_else(|| self.error(2, "this comment has no closing `*/`"))? + 4;
            } else {
                return Ok(());
            }
        }
    }

    fn text_length(&self, rest: &str) -> Result<usize, Diagnostic> {
        let mut bytes = rest.bytes().enumerate().skip(1);
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'"' => return Ok(at + 1),
                b'\\' => drop(bytes.next()),
                _ => {}
            }
        }
        Err(self.error(1, "this text has no closing quote"))
    }

    fn span(&self, length: usize) -> Span {
        Span { file: self.file, start: self.at as u32, end: (self.at + length) as u32 }
    }

    fn error(&self, length: usize, problem: &str) -> Diagnostic {
        Diagnostic::error("syntax", self.span(length), format!("syntax error: {problem}"))
    }
}
