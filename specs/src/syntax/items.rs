//! Cuts a text into items and parses each, so that an error spoils only its own item.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use catalyst_frontend::core::Language;
use catalyst_syntax::{Diagnostic, FileId, Saved, Span};

use super::ast::{Body, Definition, Expr, Item, Keyword, Target, Word};
use super::errors;
use super::grammar::StartParser;
use super::keywords::{leading_keyword, mark};
use super::lexer::{Placed, Token, lex};

const MAX_TOKENS: usize = 20_000;
const MAX_BRACKETS: usize = 100;
/// Of the operators that nest a type or a pattern without brackets.
const MAX_CHAINED: usize = 300;

/// Reads the specs in one file.
pub struct Parser<'a> {
    pub text: &'a str,
    pub file: FileId,
    pub saved: &'a Saved,
    /// That of the code, whose escapes the strings of its specs have.
    pub language: Language,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

/// The outermost module of each qualified name in a text, and in the `(*:` comments in it.
pub fn modules_named(text: &str, language: Language) -> impl Iterator<Item = String> {
    let saved = Saved::default();
    let (mut tokens, comments) = lex(text, 0, &saved, language);
    for comment in comments {
        let inner = text[comment.start as usize..comment.end as usize].strip_prefix("(*:");
        tokens.extend(inner.into_iter().flat_map(|inner| lex(inner, 0, &saved, language).0));
    }
    tokens.into_iter().filter_map(|(_, token, _)| match token {
        Token::Name(name) if name.starts_with(char::is_uppercase) => {
            name.split_once('.').map(|(module, _)| module.to_owned())
        }
        _ => None,
    })
}

impl Parser<'_> {
    /// Parses these parts of a `.spec` file as one text.
    pub fn spec_file(&mut self, parts: impl IntoIterator<Item = Range<usize>>) -> Vec<Item> {
        let (mut tokens, mut comments) = (Vec::new(), VecDeque::new());
        for part in parts {
            let (more_tokens, more_comments) = self.lex(part);
            tokens.extend(more_tokens);
            comments.extend(more_comments);
        }
        let mut items = self.items(&without_val(tokens), &mut comments, 0);
        items.extend(self.comments_before(u32::MAX, &mut comments));
        items
    }

    pub(super) fn lex(&self, part: Range<usize>) -> (Vec<Placed>, Vec<Span>) {
        let (tokens, comments) =
            lex(&self.text[part.clone()], part.start as u32, self.saved, self.language);
        let span = |Range { start, end }| Span { file: self.file, start, end };
        (tokens, comments.into_iter().map(span).collect())
    }

    /// Takes from `comments` those that lie among the tokens.
    pub(super) fn items(
        &mut self,
        mut tokens: &[Placed],
        comments: &mut VecDeque<Span>,
        depth: usize,
    ) -> Vec<Item> {
        let mut items = Vec::new();
        while let [(start, first, _), after @ ..] = tokens {
            items.extend(self.comments_before(*start, comments));
            if *first == Token::Fixed(";") {
                tokens = after;
                continue;
            }
            let length = match self.module(tokens, comments, depth) {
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
            while let Some(inner) = take_before(tokens[length - 1].0, comments) {
                self.skipped_comment(inner);
            }
            tokens = &tokens[length..];
        }
        items
    }

    fn comments_before(&mut self, offset: u32, comments: &mut VecDeque<Span>) -> Vec<Item> {
        let before = std::iter::from_fn(|| take_before(offset, comments));
        before.flat_map(|comment| self.comment_between_items(comment)).collect()
    }

    /// `module Make { ... }`, and how many tokens it has.
    fn module(
        &mut self,
        tokens: &[Placed],
        comments: &mut VecDeque<Span>,
        depth: usize,
    ) -> Option<(Item, usize)> {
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
        let mut items = self.items(&inside[..closing.unwrap_or(inside.len())], comments, depth + 1);
        items.extend(self.comments_before(closing.map_or(u32::MAX, |at| inside[at].0), comments));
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

    pub(super) fn parse(&self, tokens: &[Placed]) -> Result<Result<Item, Vec<Expr>>, Diagnostic> {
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

fn take_before(offset: u32, comments: &mut VecDeque<Span>) -> Option<Span> {
    comments.front().filter(|comment| comment.start < offset)?;
    comments.pop_front()
}

/// A spec may start with `val`, as in a signature, and then needs no `;` before it. With no
/// condition it is an ML declaration: as a second spec, it would lift the precondition of the first.
pub(super) fn without_val(tokens: Vec<Placed>) -> Vec<Placed> {
    let is_val = |placed: &Placed| matches!(&placed.1, Token::Name(word) if &**word == "val");
    if !tokens.iter().any(is_val) {
        return tokens;
    }
    let starts_val = |index: usize| is_val(&tokens[index]) && starts_spec(&tokens[index + 1..]);
    let has_condition = |index: usize| {
        let own = (index + 1..tokens.len()).take_while(|&next| !starts_val(next));
        let mut own = own.map(|next| &tokens[next].1).take_while(|it| **it != Token::Fixed(";"));
        own.any(|token| *token == Token::Fixed("|"))
    };
    let (mut kept, mut start) = (Vec::with_capacity(tokens.len()), 0);
    for (index, placed) in tokens.iter().enumerate() {
        if !starts_val(index) || !has_condition(index) {
            kept.push(placed.clone());
        } else if !without_prefix(&kept[start..]).is_empty() {
            kept.push((placed.0, Token::Fixed(";"), placed.2));
        }
        if matches!(kept.last(), Some((_, Token::Fixed(";" | "{"), _))) {
            start = kept.len();
        }
    }
    kept
}

/// Whether there is a keyword, or a name and `:`.
pub(super) fn starts_item(tokens: &[Placed]) -> bool {
    leading_keyword(tokens).is_some() || starts_spec(tokens)
}

fn starts_spec(tokens: &[Placed]) -> bool {
    let rest = without_prefix(tokens);
    let length = path_length(rest);
    length > 0 && rest.get(length).is_some_and(|placed| placed.1 == Token::Fixed(":"))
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
pub(super) fn item_length(tokens: &[Placed]) -> usize {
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
