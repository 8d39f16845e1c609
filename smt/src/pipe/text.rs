//! SMT-LIB's lexical syntax: replies, and users' text made safe to send.

use std::fmt::{self, Write};

use easy_smt::{Context, SExpr, SExprData};
use num_bigint::{BigInt, Sign};

/// Bounds the recursion of everything that walks a reply.
const DEEPEST_REPLY: usize = 1000;

/// A solver's reply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sexp {
    /// A symbol, keyword or number, as it was written.
    Atom(String),
    /// The text of a string literal, with its escapes undone.
    String(String),
    List(Vec<Sexp>),
}

/// An integer as a term. Only z3 reads `-1`.
pub fn numeral(value: impl Into<BigInt>) -> String {
    let value = value.into();
    match value.sign() {
        Sign::Minus => format!("(- {})", value.magnitude()),
        _ => value.to_string(),
    }
}

/// Any text as a string literal.
pub fn string_literal(text: &str) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        match c {
            ' '..='~' if c != '"' && c != '\\' => literal.push(c),
            _ => drop(write!(literal, "\\u{{{:x}}}", c as u32)),
        }
    }
    literal + "\""
}

/// Any text as a symbol that needs no quotes and is no word of any theory. Different texts give
/// different symbols.
pub fn symbol(text: &str) -> String {
    let mut symbol = String::from('$');
    for c in text.chars() {
        match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '.' => symbol.push(c),
            _ => drop(write!(symbol, "%{:x}%", c as u32)),
        }
    }
    symbol
}

impl Sexp {
    pub fn as_atom(&self) -> Option<&str> {
        match self {
            Sexp::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Sexp]> {
        match self {
            Sexp::List(items) => Some(items),
            _ => None,
        }
    }

    /// The atom that a list starts with.
    pub fn head(&self) -> Option<&str> {
        self.as_list()?.first()?.as_atom()
    }

    pub fn as_bool(&self) -> Option<bool> {
        self.as_atom()?.parse().ok()
    }

    /// The value of `5` or `(- 5)`.
    pub fn as_int(&self) -> Option<BigInt> {
        match self.as_list() {
            None => self.as_atom()?.parse().ok(),
            Some([_, magnitude]) if self.head() == Some("-") => magnitude.as_int().map(|n| -n),
            Some(_) => None,
        }
    }

    pub(super) fn from_reply(context: &Context, reply: SExpr) -> Option<Sexp> {
        Self::convert(context, reply, DEEPEST_REPLY)
    }

    fn convert(context: &Context, reply: SExpr, depth: usize) -> Option<Sexp> {
        Some(match context.get(reply) {
            SExprData::Atom(atom) => Sexp::Atom(atom.to_owned()),
            SExprData::String(text) => Sexp::String(unescape(text)),
            SExprData::List(parts) => {
                let mut items = Vec::with_capacity(parts.len());
                let is_pair = parts.first().is_some_and(|first| !first.is_string());
                for &part in parts {
                    match (items.last_mut(), Self::convert(context, part, depth.checked_sub(1)?)?) {
                        // easy-smt reads the escaped quote in "a""b" as the gap between two strings.
                        (Some(Sexp::String(start)), Sexp::String(rest)) if is_pair => {
                            start.push('"');
                            start.push_str(&rest);
                        }
                        (_, item) => items.push(item),
                    }
                }
                Sexp::List(items)
            }
        })
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sexp::Atom(atom) => f.write_str(atom),
            Sexp::String(text) => f.write_str(&string_literal(text)),
            Sexp::List(items) => {
                f.write_char('(')?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { " " })?;
                }
                f.write_char(')')
            }
        }
    }
}

/// The top-level lists of `text`, or nothing if it holds anything else.
pub(super) fn split_commands(text: &str) -> Option<Vec<&str>> {
    let mut commands = Vec::new();
    let (mut depth, mut start) = (0_usize, 0);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b';' => drop(bytes.find(|&(_, next)| next == b'\n')),
            b'(' => {
                start = if depth == 0 { at } else { start };
                depth += 1;
            }
            b')' => {
                depth = depth.checked_sub(1)?;
                if depth == 0 {
                    commands.push(&text[start..=at]);
                }
            }
            _ if byte.is_ascii_whitespace() => {}
            _ if depth == 0 => return None,
            b'"' | b'|' => drop(bytes.find(|&(_, next)| next == byte)?),
            _ => {}
        }
    }
    (depth == 0).then_some(commands)
}

fn unescape(mut text: &str) -> String {
    let escape = |text: &str| {
        let (digits, rest) = text.strip_prefix("\\u{")?.split_once('}')?;
        Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, text.len() - rest.len()))
    };
    let mut plain = String::new();
    while let Some(first) = text.chars().next() {
        let (c, length) = escape(text).unwrap_or((first, first.len_utf8()));
        plain.push(c);
        text = &text[length..];
    }
    plain
}
