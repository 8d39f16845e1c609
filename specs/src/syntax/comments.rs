//! What a comment holds: items, an instantiation, or text that was perhaps meant as a spec.

use catalyst_syntax::ast::SpecComment;
use catalyst_syntax::{Span, normalized};

use super::ast::{Expr, Item};
use super::errors;
use super::items::{Parser, item_length, starts_item, without_val};
use super::lexer::{Placed, Token};

/// What a `(*: *)` comment holds.
pub enum Comment {
    Items(Vec<Item>),
    Instantiation(Vec<Expr>),
    Ordinary,
}

/// Whether some comment of a source file may be a near miss. Most files need no closer look.
pub fn may_have_near_miss(text: &str) -> bool {
    text.split("(*").skip(1).filter(|rest| !rest.starts_with(':')).any(|rest| {
        let body = rest.split_once("*)").map_or(rest, |(body, _)| body);
        let after = |text, symbol| str::split_once(text, symbol).map(|(_, after)| after);
        marker(body).contains(COLONS)
            || after(body, ':').and_then(|it| after(it, '{')).is_some_and(|it| it.contains('|'))
    })
}

const COLONS: [char; 2] = [':', '：'];

impl<'a> Parser<'a> {
    /// A `(*:` comment of a source file.
    pub fn comment(&mut self, comment: SpecComment) -> Comment {
        let SpecComment { span, inner, begins_line } = comment;
        let (mut tokens, nested) = self.lex(inner.range());
        if let [(start, Token::Fixed("["), _), (_, Token::Name(_), _), ..] = tokens[..] {
            tokens.insert(0, (start, Token::Fixed("instantiation"), start));
            match self.parse(&tokens) {
                Ok(Err(relations)) => return Comment::Instantiation(relations),
                Ok(Ok(_)) => {}
                Err(error) => self.diagnostics.push(error),
            }
            return Comment::Ordinary;
        }
        if !begins_line {
            if self.reads_as_spec(inner) {
                self.diagnostics.push(errors::after_code(span));
            }
            return Comment::Ordinary;
        }
        nested.into_iter().for_each(|nested| self.skipped_comment(nested));
        self.comment_items(tokens, span).map_or(Comment::Ordinary, Comment::Items)
    }

    /// Warns of a comment of a source file that is a spec but for how it opens.
    pub fn near_miss(&mut self, span: Span) {
        let (marker, inner) = self.opening(span);
        let is_near = match marker.contains(COLONS) {
            true => !marker.starts_with(':') && self.reads_as_spec(inner),
            false => self.lacks_only_its_colon(inner, span),
        };
        if is_near {
            self.diagnostics.push(errors::near_miss(span, marker));
        }
    }

    /// A comment between the items of a `.spec` file. A spec that was pasted from a source file is
    /// read as it would be there.
    pub(super) fn comment_between_items(&mut self, span: Span) -> Vec<Item> {
        if !self.text[span.range()].starts_with("(*:") {
            self.skipped_comment(span);
            return Vec::new();
        }
        let (tokens, nested) = self.lex(span.start as usize + 3..span.end as usize - 2);
        nested.into_iter().for_each(|nested| self.skipped_comment(nested));
        self.comment_items(tokens, span).unwrap_or_default()
    }

    /// A comment in spec text that is not read. One with no colon is a spec that was switched off.
    pub(super) fn skipped_comment(&mut self, span: Span) {
        let (marker, inner) = self.opening(span);
        if marker.contains(COLONS) && self.reads_as_spec(inner) {
            self.diagnostics.push(match marker.starts_with(':') {
                true => errors::inside_spec(span),
                false => errors::near_miss(span, marker),
            });
        }
    }

    /// A `*` at the start of each line is a margin, unless the text is a spec with them too.
    fn comment_items(&mut self, tokens: Vec<Placed>, span: Span) -> Option<Vec<Item>> {
        let before = self.diagnostics.len();
        let bare = self.without_margin(&tokens, span.start);
        // Only `-` can follow an operand as well as a `*`.
        let is_ambiguous = tokens.windows(2).any(|pair| {
            matches!(pair, [(_, Token::Fixed("*"), _), (_, Token::Fixed("-"), _)])
                && bare.as_ref().is_some_and(|bare| !bare.contains(&pair[0]))
        });
        let items = self.items_if_any(tokens, span);
        let Some(bare) = bare else { return items };
        if self.diagnostics.len() > before {
            self.diagnostics.truncate(before);
            return self.items_if_any(bare, span);
        }
        self.diagnostics.extend(is_ambiguous.then(|| errors::margin_or_product(span)));
        items
    }

    fn items_if_any(&mut self, tokens: Vec<Placed>, span: Span) -> Option<Vec<Item>> {
        let tokens = without_val(tokens);
        if !starts_item(&tokens) {
            self.diagnostics.push(errors::not_an_item(span));
            return None;
        }
        Some(self.items(&tokens, &mut Default::default(), 0))
    }

    /// The tokens less the stars that start each line after that of the offset `start`. `None` if
    /// there is no such line, or one has no star.
    fn without_margin(&self, tokens: &[Placed], start: u32) -> Option<Vec<Placed>> {
        let (mut kept, mut end, mut in_margin) = (Vec::new(), start, false);
        for placed in tokens {
            let is_star = placed.1 == Token::Fixed("*");
            let starts_line = self.text[end as usize..placed.0 as usize].contains('\n');
            if starts_line && !is_star {
                return None;
            }
            in_margin = is_star && (starts_line || kept.is_empty() || in_margin && placed.0 == end);
            kept.extend((!in_margin).then(|| placed.clone()));
            end = placed.2;
        }
        (kept.len() < tokens.len()).then_some(kept)
    }

    /// The punctuation and blanks that a comment starts with, and the rest of its inside.
    fn opening(&self, span: Span) -> (&'a str, Span) {
        let body = Span { start: span.start + 2, end: span.end - 2, ..span };
        let marker = marker(&self.text[body.range()]);
        (marker, Span { start: body.start + marker.len() as u32, ..body })
    }

    /// The tokens of the item that a text starts with, if it starts as one does.
    fn first_item(&self, inner: Span) -> Option<Vec<Placed>> {
        let (tokens, _) = self.lex(inner.range());
        let mut tokens = without_val(self.without_margin(&tokens, inner.start).unwrap_or(tokens));
        tokens.truncate(item_length(&tokens));
        starts_item(&tokens).then_some(tokens)
    }

    /// Whether a text is more like a spec than like prose or a type.
    fn reads_as_spec(&self, inner: Span) -> bool {
        self.first_item(inner).is_some_and(|tokens| {
            has_condition(&tokens) || !is_labelled_type(&tokens) && self.parse(&tokens).is_ok()
        })
    }

    /// Whether a plain comment is a spec with a condition, for the definition just after it.
    fn lacks_only_its_colon(&self, inner: Span, span: Span) -> bool {
        let tokens = self.first_item(inner).filter(|tokens| has_condition(tokens));
        let Some(Ok(Ok(Item::Signature(spec)))) = tokens.map(|it| self.parse(&it)) else {
            return false;
        };
        let mut words = self.text[span.end as usize..].split_whitespace();
        let is_keyword = |word| matches!(word, "let" | "and" | "val" | "fun" | "external");
        let name = words.next().filter(|word| is_keyword(word)).and(words.find(|it| *it != "rec"));
        let name = name.and_then(|name| name.split([':', '(', '=']).next());
        name.is_some_and(|name| normalized(name) == spec.target.text())
    }
}

fn marker(body: &str) -> &str {
    let end = body.find(|c: char| c.is_alphanumeric() || "_([{".contains(c));
    &body[..end.unwrap_or(body.len())]
}

/// Whether there is a `{name |` or a `{(a, b) |`.
fn has_condition(tokens: &[Placed]) -> bool {
    let is_in_binder =
        |token: &&Token| matches!(token, Token::Name(_) | Token::Fixed("(" | ")" | ","));
    tokens.split(|placed| placed.1 == Token::Fixed("{")).skip(1).any(|inside| {
        let length = inside.iter().map(|placed| &placed.1).take_while(is_in_binder).count();
        length > 0 && inside.get(length).is_some_and(|placed| placed.1 == Token::Fixed("|"))
    })
}

/// `f:(a -> b) -> t` reads as a spec with no condition, but is a type that was commented out.
fn is_labelled_type(tokens: &[Placed]) -> bool {
    matches!(tokens, [(_, Token::Name(_), end), (start, Token::Fixed(":"), _), ..] if end == start)
        && tokens.iter().all(|placed| placed.1 != Token::Fixed("|"))
}
