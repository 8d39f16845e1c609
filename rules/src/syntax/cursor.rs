//! The parser's place among the tokens, and the steps that every part of the grammar uses.

use super::Name;
use super::lexer::{Kind, Token};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::stack::{MAX_NESTING, deeper};

pub struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    /// Whether `solve` and `project` are operators. They are only in a program that has `rules {`,
    /// which plain Formulog never has.
    pub has_rule_sets: bool,
    pub set_heads: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: Vec<Token<'a>>, has_rule_sets: bool) -> Self {
        Self { tokens, next: 0, depth: 0, has_rule_sets, set_heads: vec![] }
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Outcome<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn token(&mut self, kind: Kind, what: &str) -> Outcome<Name<'a>> {
        if self.peek().kind != kind {
            return Err(self.expected(what));
        }
        let Token { text, place, .. } = self.advance();
        Ok(Name { text, place })
    }

    pub fn name(&mut self) -> Outcome<Name<'a>> {
        self.token(Kind::Name, "a name that starts with a lower-case letter")
    }

    pub fn expected(&self, what: &str) -> Box<Error> {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the text".to_owned(),
            _ => format!("`{}`", token.text),
        };
        Error::at(ErrorKind::Syntax, token.place, format!("expected {what}, but found {found}"))
    }

    /// From `start` to the end of the last token that was taken.
    pub fn since(&self, start: Place) -> Place {
        start.to(self.tokens[self.next.saturating_sub(1)].place)
    }

    /// One or more of `item`, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list with commas between `open` and `close`, or nothing if `open` does not come next.
    pub fn enclosed<T>(
        &mut self,
        [open, close]: [&str; 2],
        item: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        if !self.eat(open) {
            return Ok(vec![]);
        }
        let items = self.separated(",", item)?;
        if self.eat(close) { Ok(items) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    /// The fields of a record or of its type, after the opening brace.
    pub fn fields<T>(
        &mut self,
        sign: &str,
        mut value: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<(Name<'a>, T)>> {
        let mut fields = vec![];
        loop {
            let label = self.name()?;
            self.expect(sign)?;
            fields.push((label, value(self)?));
            if !self.eat(";") || self.at("}") {
                self.expect("}")?;
                return Ok(fields);
            }
        }
    }

    /// Parses a subtree. Levels that `descend` adds within it end with it.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let depth = self.depth;
        self.descend()?;
        let result = deeper(|| parse(self));
        self.depth = depth;
        result
    }

    pub fn descend(&mut self) -> Outcome<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} levels deep");
            return Err(Error::at(ErrorKind::Syntax, self.peek().place, message));
        }
        Ok(())
    }
}
