//! M text to the core language, in one pass that also resolves names.
//!
//! The parser is recursive descent, because M's grammar is not LR: `{` opens five kinds of phrase, `:`
//! is both ascription and part of `? :`, and what `in` means depends on whether a name is a type's.

mod build;
mod expressions;
mod lexer;
mod modules;
mod types;

use catalyst_syntax::{Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::lexer::{Class, Lexer, Token};
use self::modules::Declaration;
use crate::ast::{ExprId, Part, Program, TypeId, Var};

/// The tallest tree that is accepted, which bounds every recursive walk.
const MAX_NESTING: u32 = 2000;

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse(source: &str, file: FileId) -> Parsed<Program> {
    Ok(Parser::for_file(source, file)?.program)
}

/// A file, and an expression that may use the definitions of all its modules.
pub fn parse_with_expression(
    (source, file): (&str, FileId),
    (expression, expression_file): (&str, FileId),
) -> Parsed<(Program, ExprId)> {
    let mut parser = Parser::for_file(source, file)?;
    parser.load(expression, expression_file)?;
    parser.module = None;
    let expression = parser.expression()?;
    if parser.peek().class != Class::End {
        return Err(parser.unexpected("the end of the expression"));
    }
    Ok((parser.program, expression))
}

/// Whether the text starts with `module`, a name and `{`.
pub fn is_module(source: &str) -> bool {
    let mut lexer = Lexer::new(source, FileId::default());
    let mut tokens = std::iter::from_fn(|| lexer.token().ok().filter(|t| t.class != Class::End));
    tokens.next().is_some_and(|token| token.text == "module")
        && tokens
            .find(|token| token.class != Class::Name && token.text != ".")
            .is_some_and(|t| t.text == "{")
}

#[derive(Default)]
struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    /// For each opening bracket, the index of the token that closes it.
    closers: FxHashMap<usize, usize>,
    at: usize,
    depth: u32,
    /// The closing braces of the `{T*}` types that are being read.
    collection_ends: Vec<usize>,
    program: Program,
    heights: FxHashMap<Part, u32>,
    declarations: Vec<Declaration<'a>>,
    by_name: FxHashMap<&'a str, Vec<usize>>,
    /// The names that appear to be given to fields.
    field_names: FxHashSet<&'a str>,
    module_names: Vec<String>,
    /// The module being read.
    module: Option<usize>,
    scope: Vec<(&'a str, Var)>,
    /// By variable: the type that it appears to have.
    guesses: Vec<Option<TypeId>>,
}

impl<'a> Parser<'a> {
    fn for_file(source: &'a str, file: FileId) -> Parsed<Self> {
        let mut parser = Parser::default();
        parser.load(source, file)?;
        parser.add_plain_types()?;
        parser.file()?;
        Ok(parser)
    }

    fn load(&mut self, source: &'a str, file: FileId) -> Parsed<()> {
        (self.tokens, self.at) = (Lexer::new(source, file).tokens()?, 0);
        self.closers.clear();
        let is_field = |it: &&[Token]| {
            ["{", ";", ","].contains(&it[0].text) && [":", "=>", "="].contains(&it[2].text)
        };
        self.field_names.extend(self.tokens.windows(3).filter(is_field).map(|it| it[1].text));
        let mut open = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            match token.text {
                "{" | "(" | "[" => open.push(index),
                "}" | ")" | "]" => self.closers.extend(open.pop().map(|opener| (opener, index))),
                _ => {}
            }
        }
        Ok(())
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.class != Class::End);
        token
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = self.peek().text == mark;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    fn name(&mut self) -> Parsed<Token<'a>> {
        if self.peek().class == Class::Name {
            Ok(self.advance())
        } else {
            Err(self.unexpected("a name"))
        }
    }

    /// Items with `separator` between them, and perhaps after the last, up to and including `closer`.
    fn list<T>(
        &mut self,
        separator: &str,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(item(self)?);
            if !self.eat(separator) && self.peek().text != closer {
                return Err(self.unexpected(&format!("`{separator}` or `{closer}`")));
            }
        }
        Ok(items)
    }

    /// From `start` to the last token that was read.
    fn since(&self, start: Span) -> Span {
        let end = self.tokens[self.at.saturating_sub(1)].span.end;
        Span { end: end.max(start.end), ..start }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= 2 * MAX_NESTING {
            return Err(too_deep(self.peek().span));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Runs `parse`, and then forgets the variables that it brought into scope.
    fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let size = self.scope.len();
        let parsed = parse(self);
        self.scope.truncate(size);
        parsed
    }

    fn fresh(&mut self, guess: Option<TypeId>) -> Var {
        self.guesses.push(guess);
        Var(self.guesses.len() as u32 - 1)
    }

    fn bind(&mut self, name: &'a str, guess: Option<TypeId>) -> Var {
        let var = self.fresh(guess);
        self.scope.push((name, var));
        var
    }

    fn variable(&self, name: &str) -> Option<Var> {
        self.scope.iter().rev().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let token = self.peek();
        let found = match token.class {
            Class::End => "the end of the text".to_owned(),
            _ => format!(
                "`{}`",
                token.text.chars().take_while(|&c| c != '\n').take(30).collect::<String>()
            ),
        };
        Diagnostic::error(
            "syntax",
            token.span,
            format!("syntax error at {found}: expected {expected}"),
        )
    }
}

fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested more than {MAX_NESTING} deep; split it into functions");
    Diagnostic::error("syntax", span, message)
}

/// Fails at the second of two names that are the same.
fn distinct<'a>(names: impl IntoIterator<Item = Token<'a>>, what: &str) -> Parsed<()> {
    let mut seen = FxHashMap::default();
    for name in names {
        if let Some(first) = seen.insert(name.text, name.span) {
            let message = format!("there are two {what} named `{}`; rename one", name.text);
            return Err(Diagnostic::error("duplicate-name", name.span, message)
                .with_label(first, "the first"));
        }
    }
    Ok(())
}
