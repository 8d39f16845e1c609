//! Turns the terminals that an LR parser could have taken into a sentence.

use catalyst_common::wording::one_of;
use lalrpop_util::ParseError;

use crate::{Diagnostic, FileId, Span};

pub type Stuck<Token> = ParseError<u32, Token, &'static str>;

/// A kind of phrase, which can come next if all of `terminals` can.
pub struct Phrase {
    pub terminals: &'static [&'static str],
    pub words: &'static str,
}

const MOST_LISTED: usize = 5;
const LONGEST_QUOTE: usize = 30;

/// The token at fault, if the text did not just end, and the terminals that could have come.
pub fn parts<Token>(file: FileId, error: Stuck<Token>) -> (Option<Span>, Vec<String>) {
    let place = |(start, _, end)| Some(Span { file, start, end });
    match error {
        ParseError::UnrecognizedToken { token, expected } => (place(token), expected),
        ParseError::ExtraToken { token } => (place(token), vec![]),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { .. } | ParseError::User { .. } => (None, vec![]),
    }
}

/// `found` is `None` at the end of the file, which is then reported at the `last` token.
/// Where many terminals could come `next`, only a phrase and the `landmarks` are named.
pub fn unexpected(
    source: &str,
    found: Option<Span>,
    last: Span,
    next: &[String],
    phrases: &[Phrase],
    landmarks: &[&str],
) -> Diagnostic {
    let next: Vec<&str> = next.iter().map(|terminal| terminal.trim_matches('"')).collect();
    let mut options: Vec<String> = vec![];
    if next.len() <= MOST_LISTED {
        options.extend(next.iter().map(|terminal| describe(terminal)));
    } else {
        let fits = |phrase: &&Phrase| phrase.terminals.iter().all(|it| next.contains(it));
        options.extend(phrases.iter().find(fits).map(|phrase| phrase.words.to_owned()));
        // Where any operator would do, `=` is only one more of them.
        let telling =
            |it: &&&str| next.contains(it) && !(**it == "=" && next.contains(&"operator"));
        options.extend(landmarks.iter().filter(telling).map(|it| describe(it)));
    }
    if options.is_empty() {
        options.extend(next.iter().take(MOST_LISTED).map(|terminal| describe(terminal)));
    }
    options.dedup();
    let expected = one_of(&options).unwrap_or_else(|| "the end of the text".to_owned());
    let place = found.map_or("the end of the file".to_owned(), |span| {
        let line = source[span.range()].lines().next().unwrap_or_default();
        format!("`{}`", line.chars().take(LONGEST_QUOTE).collect::<String>())
    });
    let message = format!("syntax error at {place}: expected {expected}");
    Diagnostic::error("syntax", found.unwrap_or(last), message)
}

/// The grammars name a class of tokens in words, and any other token by its text.
fn describe(terminal: &str) -> String {
    let is_class = terminal.contains(' ')
        || ["name", "number", "string", "character", "operator", "label"].contains(&terminal);
    match terminal.as_bytes() {
        _ if !is_class => format!("`{terminal}`"),
        [b'a' | b'e' | b'i' | b'o', ..] => format!("an {terminal}"),
        _ => format!("a {terminal}"),
    }
}
