//! Cuts a text into items and parses each, so that an error spoils only its own item.

use std::ops::Range;
use std::sync::Arc;

use catalyst_syntax::ast::SpecComment;
use catalyst_syntax::{Diagnostic, FileId, Span};

use super::ast::{Body, Definition, Expr, Item, Keyword, Target, Word};
use super::errors;
use super::grammar::StartParser;
use super::keywords::{leading_keyword, mark};
use super::lexer::{Placed, Token, tokens};
const MAX_TOKENS: usize = 20_000;
const MAX_BRACKETS: usize = 100;
/// Of the operators that nest a type or a pattern without brackets.
const MAX_CHAINED: usize = 300;

/// What a `(*: *)` comment holds.
pub enum Comment {
    Items(Vec<Item>),
    Instantiation(Vec<Expr>),
    Ordinary,
}

/// Parses these parts of a file as one text.
pub fn parse_items(
    text: &str,
    file: FileId,
    parts: impl IntoIterator<Item = Range<usize>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Item> {
    let of = |part: Range<usize>| tokens(&text[part.clone()], part.start as u32);
    Parser { text, file, diagnostics }.items(&parts.into_iter().flat_map(of).collect::<Vec<_>>(), 0)
}

/// The outermost module of each qualified name in a text.
pub fn modules_named(text: &str) -> impl Iterator<Item = String> {
    tokens(text, 0).into_iter().filter_map(|(_, token, _)| match token {
        Token::Name(name) if name.starts_with(char::is_uppercase) => {
            name.split_once('.').map(|(module, _)| module.to_owned())
        }
        _ => None,
    })
}

pub fn parse_comment(
    text: &str,
    comment: SpecComment,
    diagnostics: &mut Vec<Diagnostic>,
) -> Comment {
    let SpecComment { span, inner, begins_line } = comment;
    let mut tokens = tokens(&text[inner.range()], inner.start);
    let mut parser = Parser { text, file: span.file, diagnostics: &mut *diagnostics };
    if let [(start, Token::Fixed("["), _), (_, Token::Name(_), _), ..] = tokens[..] {
        tokens.insert(0, (start, Token::Fixed("instantiation"), start));
        match parser.parse(&tokens) {
            Ok(Err(relations)) => return Comment::Instantiation(relations),
            Ok(Ok(_)) => {}
            Err(error) => diagnostics.push(error),
        }
        return Comment::Ordinary;
    }
    let is_item = starts_item(&tokens);
    if begins_line && is_item {
        return Comment::Items(parser.items(&tokens, 0));
    }
    if begins_line {
        diagnostics.push(errors::not_an_item(span));
    } else if is_item && !is_labelled_type(&tokens) {
        let is_whole = parser.parse(&tokens[..item_length(&tokens)]).is_ok();
        diagnostics.extend(is_whole.then(|| errors::after_code(span)));
    }
    Comment::Ordinary
}

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Parser<'_> {
    fn items(&mut self, mut tokens: &[Placed], depth: usize) -> Vec<Item> {
        let mut items = Vec::new();
        while let [(_, first, _), after @ ..] = tokens {
            if *first == Token::Fixed(";") {
                tokens = after;
                continue;
            }
            let length = match self.module(tokens, depth) {
                Some((module, length)) => {
                    items.push(module);
                    length
                }
                None => {
                    let length = item_length(tokens);
                    items.extend(self.item(&tokens[..length]));
                    length
                }
            };
            tokens = &tokens[length..];
        }
        items
    }

    /// `module Make { ... }`, and how many tokens it has.
    fn module(&mut self, tokens: &[Placed], depth: usize) -> Option<(Item, usize)> {
        if leading_keyword(tokens) != Some("module") || depth > MAX_BRACKETS {
            return None;
        }
        let target = self.target(&tokens[1..], "{")?;
        let opening = tokens.iter().position(|placed| placed.1 == Token::Fixed("{"))?;
        let inside = &tokens[opening + 1..];
        let mut level = 1;
        let closing = inside.iter().position(|placed| {
            match placed.1 {
                Token::Fixed("{") => level += 1,
                Token::Fixed("}") => level -= 1,
                _ => {}
            }
            level == 0
        });
        let before = self.diagnostics.len();
        let items = self.items(&inside[..closing.unwrap_or(inside.len())], depth + 1);
        if closing.is_none() && self.diagnostics.len() == before {
            self.diagnostics.push(errors::unclosed_module(&target));
        }
        Some((Item::Module(target, items), closing.map_or(tokens.len(), |at| opening + at + 2)))
    }

    fn item(&mut self, tokens: &[Placed]) -> Option<Item> {
        match self.parse(tokens) {
            Ok(parsed) => parsed.ok(),
            Err(error) => {
                self.diagnostics.push(error);
                self.broken(tokens)
            }
        }
    }

    fn parse(&self, tokens: &[Placed]) -> Result<Result<Item, Vec<Expr>>, Diagnostic> {
        if let Some(limit) = limit_passed(tokens) {
            return Err(errors::too_large(self.span(&tokens[0]), &limit));
        }
        let marked = mark(tokens);
        StartParser::new()
            .parse(self.file, marked.iter().cloned())
            .map_err(|error| errors::unexpected(error, &marked, self.text, self.file))
    }

    /// What an item with a syntax error is about, so that its uses raise no more errors.
    fn broken(&self, tokens: &[Placed]) -> Option<Item> {
        let keyword = match leading_keyword(tokens) {
            Some("relation" | "primitive") => Keyword::Relation,
            Some("bag") => Keyword::Bag,
            Some("measure") => Keyword::Measure,
            Some("predicate") => Keyword::Predicate,
            _ => return self.target(without_prefix(tokens), ":").map(Item::Broken),
        };
        let mut words = tokens[1..].iter().filter_map(|placed| self.word(placed));
        let name = words.find(|word| &*word.text != "relation")?;
        let definition = Definition { keyword, name, params: Vec::new(), body: Body::Broken };
        Some(Item::Definition(Arc::new(definition)))
    }

    fn target(&self, tokens: &[Placed], end: &'static str) -> Option<Target> {
        let path = &tokens[..path_length(tokens)];
        let span = self.span(path.first()?).to(self.span(path.last()?));
        let words: Vec<Word> = path.iter().filter_map(|placed| self.word(placed)).collect();
        (tokens.get(path.len())?.1 == Token::Fixed(end)).then(|| Target::new(&words, span))
    }

    fn word(&self, placed: &Placed) -> Option<Word> {
        match &placed.1 {
            Token::Name(text) => Some(Word { text: text.clone(), span: self.span(placed) }),
            _ => None,
        }
    }

    fn span(&self, placed: &Placed) -> Span {
        Span { file: self.file, start: placed.0, end: placed.2 }
    }
}

/// `f:(a -> b) -> t` reads as a spec with no condition, but is a type that was commented out.
fn is_labelled_type(tokens: &[Placed]) -> bool {
    matches!(tokens, [(_, Token::Name(_), end), (start, Token::Fixed(":"), _), ..] if end == start)
        && tokens.iter().all(|placed| placed.1 != Token::Fixed("|"))
}

/// Whether there is a keyword, or a name and `:`.
fn starts_item(tokens: &[Placed]) -> bool {
    let rest = without_prefix(tokens);
    let length = path_length(rest);
    leading_keyword(tokens).is_some()
        || (length > 0 && rest.get(length).is_some_and(|placed| placed.1 == Token::Fixed(":")))
}

/// Skips what may come before the name in a spec: `assume` and relation variables.
fn without_prefix(mut tokens: &[Placed]) -> &[Placed] {
    loop {
        let skipped = match tokens {
            [(_, Token::Fixed("("), _), ..] => {
                tokens.iter().position(|placed| placed.1 == Token::Fixed(")")).unwrap_or(0)
            }
            _ if matches!(leading_keyword(tokens), Some("assume" | "safe")) => 0,
            _ => return tokens,
        };
        tokens = &tokens[skipped + 1..];
    }
}

fn path_length(tokens: &[Placed]) -> usize {
    let fits = |(index, placed): &(usize, &Placed)| match placed.1 {
        Token::Name(_) => index % 2 == 0,
        Token::Fixed(".") => index % 2 == 1,
        _ => false,
    };
    tokens.iter().enumerate().take_while(fits).count()
}

/// Up to the `;` that ends the item. One in brackets does too if an item follows it, since then a
/// bracket was left open.
fn item_length(tokens: &[Placed]) -> usize {
    let mut depth = 0usize;
    for (index, (_, token, _)) in tokens.iter().enumerate() {
        let after = &tokens[index + 1..];
        match token {
            Token::Fixed(";") if depth == 0 => return index,
            Token::Fixed(";") if leading_keyword(after).is_none() && starts_item(after) => {
                return index;
            }
            _ => depth = deepened(depth, token),
        }
    }
    tokens.len()
}

fn deepened(depth: usize, token: &Token) -> usize {
    match token {
        Token::Fixed("(" | "[" | "{") => depth + 1,
        Token::Fixed(")" | "]" | "}") => depth.saturating_sub(1),
        _ => depth,
    }
}

fn limit_passed(tokens: &[Placed]) -> Option<String> {
    let (mut depth, mut deepest, mut chained) = (0, 0, 0);
    for (_, token, _) in tokens {
        depth = deepened(depth, token);
        deepest = deepest.max(depth);
        chained += usize::from(match token {
            Token::Name(word) => &**word == "as",
            _ => matches!(token, Token::Fixed("::" | "->")),
        });
    }
    let limits = [
        (tokens.len(), MAX_TOKENS, "tokens"),
        (deepest, MAX_BRACKETS, "nested brackets"),
        (chained, MAX_CHAINED, "uses of `::`, `->` and `as`"),
    ];
    let (_, limit, what) = limits.iter().find(|(count, limit, _)| count > limit)?;
    Some(format!("{limit} {what}"))
}
