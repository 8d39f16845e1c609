//! The tokens of T-Prolog and TWAM, and a cursor over them.

use crate::error::{Error, ErrorKind, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Prolog,
    /// Names may hold `-`, which keeps those that the compiler makes up apart from the user's.
    /// Any text in double quotes is a name too.
    Twam,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// With its arity, if it is written as in `succ/1`.
    Name,
    Number,
    Mark,
    End,
}

struct Token<'a> {
    kind: Kind,
    text: &'a str,
    span: Span,
}

/// Marks that are long, look like letters or have two spellings, and the spelling that parsers see.
const MARKS: &[(&str, &str)] = &[
    ("|->", "↦"),
    ("->", "->"),
    ("→", "->"),
    (":-", ":-"),
    ("?-", "?-"),
    ("Π", "Π"),
    ("!", "Π"),
    ("λ", "λ"),
    ("\\", "λ"),
    ("~", "¬"),
    ("?", "∃"),
];

pub struct Tokens<'a> {
    source: &'a str,
    language: Language,
    tokens: Vec<Token<'a>>,
    position: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str, language: Language) -> Result<Self, Error> {
        let (mut tokens, mut start) = (Vec::new(), 0);
        while let Some(first) = source[start..].chars().next() {
            let rest = &source[start..];
            let (length, token) = if first.is_whitespace() || first == '\u{feff}' {
                (first.len_utf8(), None)
            } else if first == '%' || first == '#' {
                (rest.find(['\n', '\r']).unwrap_or(rest.len()), None)
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let unclosed = || {
                    ErrorKind::Syntax.at(&(start..start + 2), "this comment has no closing `*/`")
                };
                (comment.find("*/").ok_or_else(unclosed)? + 4, None)
            } else if let Some((written, mark)) =
                MARKS.iter().find(|(written, _)| rest.starts_with(written))
            {
                (written.len(), Some((Kind::Mark, *mark)))
            } else {
                let (kind, length) = match first {
                    '"' if language == Language::Twam => (Kind::Name, quoted_length(rest, start)?),
                    '0'..='9' => (Kind::Number, digits(rest)),
                    _ if first.is_alphabetic() || first == '_' => {
                        (Kind::Name, name_length(rest, language))
                    }
                    _ => (Kind::Mark, first.len_utf8()),
                };
                (length, Some((kind, &rest[..length])))
            };
            tokens.extend(token.map(|(kind, text)| Token {
                kind,
                text,
                span: start..start + length,
            }));
            start += length;
        }
        let end = tokens.last().map_or(0, |token| token.span.end);
        tokens.push(Token { kind: Kind::End, text: "", span: end..end });
        Ok(Tokens { source, language, tokens, position: 0 })
    }

    pub fn at_end(&self) -> bool {
        self.ahead(0).kind == Kind::End
    }

    pub fn at_name(&self) -> bool {
        self.ahead(0).kind == Kind::Name
    }

    /// The text of the token `distance` ahead, which is empty at the end.
    pub fn peek(&self, distance: usize) -> &'a str {
        self.ahead(distance).text
    }

    pub fn span(&self) -> Span {
        self.ahead(0).span.clone()
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn span_from(&self, first: &Span) -> Span {
        first.start..self.tokens[self.position.saturating_sub(1)].span.end
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0) == text;
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self, expected: &str) -> Result<&'a str, Error> {
        self.take(Kind::Name, expected)
    }

    /// A name, apart from the arity that it may be written with.
    pub fn name_and_arity(&mut self, expected: &str) -> Result<(&'a str, Option<usize>), Error> {
        let span = self.span();
        let text = self.name(expected)?;
        match text.split_once('/') {
            Some((name, arity)) => Ok((name, Some(number(arity, &span)?))),
            None => Ok((text, None)),
        }
    }

    pub fn number(&mut self) -> Result<usize, Error> {
        let span = self.span();
        number(self.take(Kind::Number, "a number")?, &span)
    }

    pub fn unexpected(&self, expected: &str) -> Error {
        let token = self.ahead(0);
        let written = &self.source[token.span.clone()];
        let found = match token.kind {
            Kind::End => "the end of the file".to_owned(),
            _ if written.starts_with(char::is_control) => format!("`{}`", written.escape_debug()),
            _ => format!("`{written}`"),
        };
        let advice = match written {
            _ if self.language == Language::Twam => "",
            _ if token.kind == Kind::Number => {
                ". T-Prolog has no numbers: declare constructors such as `zero` and `succ`"
            }
            "[" => ". T-Prolog has no list notation: declare constructors such as `nil` and `cons`",
            "\"" | "'" => ". T-Prolog has no quoted text: declare a constructor",
            "!" | "\\" => ". T-Prolog has no cut and no negation",
            ";" => ". T-Prolog has no disjunction: write a clause for each case",
            "=" => ". T-Prolog has no `=`: declare a predicate with the clause `same(X, X).`",
            _ => "",
        };
        ErrorKind::Syntax.at(&token.span, format!("expected {expected}, but found {found}{advice}"))
    }

    fn ahead(&self, distance: usize) -> &Token<'a> {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn take(&mut self, kind: Kind, expected: &str) -> Result<&'a str, Error> {
        let &Token { kind: found, text, .. } = self.ahead(0);
        if found != kind {
            return Err(self.unexpected(expected));
        }
        self.position += 1;
        Ok(text)
    }
}

fn number(text: &str, span: &Span) -> Result<usize, Error> {
    text.parse().map_err(|_| ErrorKind::Syntax.at(span, "this number is too large"))
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn quoted_length(text: &str, start: usize) -> Result<usize, Error> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Ok(index + 1),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    Err(ErrorKind::Syntax.at(&(start..start + 1), "this name has no closing `\"`"))
}

fn name_length(text: &str, language: Language) -> usize {
    let continues = |(index, c): &(usize, char)| match c {
        '-' => language == Language::Twam && text[index + 1..].starts_with(char::is_alphanumeric),
        _ => c.is_alphanumeric() || *c == '_',
    };
    let length =
        text.char_indices().find(|pair| !continues(pair)).map_or(text.len(), |(index, _)| index);
    match text[length..].strip_prefix('/').map(digits) {
        Some(arity @ 1..) => length + 1 + arity,
        _ => length,
    }
}
