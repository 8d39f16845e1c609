//! The wording of syntax errors and warnings.

use std::convert::Infallible;
use std::sync::Arc;

use catalyst_common::wording::one_of;
use catalyst_syntax::{Diagnostic, FileId, Span};
use lalrpop_util::ParseError;

use super::ast::Target;
use super::keywords::ITEM_KEYWORDS;
use super::lexer::{Placed, Token};
use crate::codes;

pub fn unexpected(
    error: ParseError<u32, Token, Infallible>,
    tokens: &[Placed],
    text: &str,
    file: FileId,
) -> Diagnostic {
    let (found, expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (Some(token), expected),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::ExtraToken { token } => (Some(token), Vec::new()),
        ParseError::InvalidToken { .. } => (None, Vec::new()),
    };
    let place = found.as_ref().or(tokens.last());
    let span = place.map_or(Span::default(), |&(start, _, end)| Span { file, start, end });
    let written = &text[span.range()];
    let wanted = describe(&expected);
    let message = match &found {
        Some((_, Token::Bad(why), _)) => format!("unexpected `{written}` in a spec: {why}"),
        Some(_) => format!("unexpected `{written}` in a spec: expected {wanted}"),
        None => format!("this spec ends too soon: expected {wanted} after `{written}`"),
    };
    let mut error = Diagnostic::error(codes::SYNTAX, span, message);
    error.notes.extend(found.and_then(|found| advice(&found, tokens)).map(String::from));
    error
}

pub fn not_an_item(span: Span) -> Diagnostic {
    let message = "this `(*:` comment is skipped: it does not start as a spec does";
    Diagnostic::warning(codes::IGNORED, span, message).with_note(
        "start it with `name :` or with a keyword such as `relation`, \
         or remove the colon to make it an ordinary comment",
    )
}

/// `marker` is what stands between the `(*` and the spec.
pub fn near_miss(span: Span, marker: &str) -> Diagnostic {
    let opener = marker.lines().next().unwrap_or_default().trim_end();
    let message =
        format!("this looks like a spec, but is skipped because it opens with `(*{opener}`");
    Diagnostic::warning(codes::IGNORED, span, message)
        .with_note("a spec opens with `(*:`; to switch one off, put it inside another comment")
}

pub fn inside_spec(span: Span) -> Diagnostic {
    let message = "this spec is skipped because it is a comment inside another spec";
    Diagnostic::warning(codes::IGNORED, span, message)
        .with_note("end the other spec first, or remove the colon to switch this one off")
}

pub fn margin_or_product(span: Span) -> Diagnostic {
    let message = "the `*` that starts a line of this spec is read as an operator, not as a margin";
    Diagnostic::warning(codes::GROUPING, span, message)
        .with_note("remove it, or move it to the end of the line before")
}

pub fn after_code(span: Span) -> Diagnostic {
    let message = "this spec is skipped because it comes after other code on its line";
    Diagnostic::warning(codes::IGNORED, span, message)
        .with_note("move it to a line of its own, above the definition")
}

pub fn unclosed_module(name: &Target) -> Diagnostic {
    let message = format!("the `{{` of `module {}` is never closed", name.text());
    Diagnostic::error(codes::SYNTAX, name.span, message)
}

pub fn too_large(span: Span, limit: &str) -> Diagnostic {
    Diagnostic::error(codes::LIMIT, span, format!("this item has more than {limit}"))
        .with_note("split it, with predicates or as several specs")
}

fn describe(expected: &[String]) -> String {
    let symbols: Vec<String> = expected
        .iter()
        .map(|quoted| quoted.trim_matches('"').replace("\\\\", "\\"))
        .filter(|symbol| symbol != "instantiation")
        .collect();
    let has = |symbol: &str| symbols.iter().any(|known| known == symbol);
    if has("predicate") {
        return "a name and `:`, or a keyword such as `relation`".into();
    }
    if has("+") {
        let closers =
            [")", "]", "}", ". ", "then", "else"].into_iter().filter(|closer| has(closer));
        let closer = closers.map(|closer| format!("`{}`", closer.trim())).next();
        return format!("an operator or {}", closer.unwrap_or("`;`".into()));
    }
    if has("forall") {
        return "a value, a set or a formula".into();
    }
    let shown = symbols.iter().map(|symbol| match symbol.as_str() {
        "name" | "literal" => format!("a {symbol}"),
        _ => format!("`{}`", symbol.trim()),
    });
    one_of(&shown.collect::<Vec<_>>()).unwrap_or_else(|| "`;`".into())
}

fn advice(found: &Placed, tokens: &[Placed]) -> Option<&'static str> {
    let before = &tokens[..tokens.partition_point(|placed| placed.0 < found.0)];
    let count = |symbol| before.iter().filter(|placed| placed.1 == Token::Fixed(symbol)).count();
    let in_braces = count("{") > count("}");
    let separate = "items are separated by `;`";
    let has_word = |word| before.iter().any(|placed| placed.1 == Token::Name(Arc::from(word)));
    let follows_dot = before.last().is_some_and(|placed| placed.1 == Token::Fixed("."));
    match &found.1 {
        _ if has_word("match") => Some("a spec has no `match`: use `if`, or a measure with cases"),
        Token::Name(word) if &**word == "val" || before.len() == 1 && has_word("val") => {
            Some("ML types are never written: a `val` needs a condition, such as `{v | v > 0}`")
        }
        Token::Fixed("(" | "[") if follows_dot => {
            Some("a spec can mention the `length` of an array or a string, but not its elements")
        }
        Token::Fixed(":") if in_braces => Some("ML types are never written: write `{name | ...}`"),
        Token::Fixed("->") if in_braces => Some("implication is `=>`; or is a `}` missing?"),
        Token::Fixed(":") if count("(") > count(")") => {
            Some("ML types are never written: a parameter is `name` or `{name | ...}`")
        }
        Token::Fixed(":") => Some(separate),
        Token::Name(_) if count(":") > 0 && !in_braces => Some(separate),
        Token::Name(word) if ITEM_KEYWORDS.contains(&&**word) => Some(separate),
        Token::Fixed(",") if count("forall") + count("exists") > count(". ") => {
            Some("a quantifier is written `forall x in S. p`, or `forall (a, b) in S. p`")
        }
        _ => None,
    }
}
