//! The grammar of expressions.

use catalyst_common::literal::unquote;
use catalyst_common::wording::count;
use catalyst_smt::BigInt;
use catalyst_syntax::{Diagnostic, Span};

use super::lexer::Class;
use super::{Parsed, Parser, distinct};
use crate::ast::{Accumulate, DefId, Expr, ExprId, Operator, Query, Type};
use crate::value::{Kind, Value};

/// Which of the ambiguous marks may continue an expression here.
#[derive(Clone, Copy)]
pub struct Level {
    /// `:`, which may instead end the first branch of a conditional.
    ascription: bool,
    /// `in` before anything but a type's name, which may instead end the bound part of a `let`.
    membership: bool,
}

impl Level {
    const TOP: Level = Level { ascription: true, membership: true };
    pub const INNER: Level = Level { ascription: false, membership: true };
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<ExprId> {
        self.ascribed(Level::TOP)
    }

    pub(super) fn conditional(&mut self, level: Level) -> Parsed<ExprId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let condition = parser.binary(0, level)?;
            if !parser.eat("?") {
                return Ok(condition);
            }
            let yes = parser.conditional(Level::INNER)?;
            parser.expect(":")?;
            let no = parser.conditional(Level { ascription: false, ..level })?;
            parser.expr(start, Expr::If(condition, yes, no))
        })
    }

    fn ascribed(&mut self, level: Level) -> Parsed<ExprId> {
        let start = self.peek().span;
        let mut expr = self.conditional(level)?;
        while level.ascription && self.eat(":") {
            let ty = self.ty()?;
            expr = self.expr(start, Expr::Ascribe(expr, ty))?;
        }
        Ok(expr)
    }

    /// An expression whose operators bind at least as tightly as `weakest`.
    fn binary(&mut self, weakest: u8, level: Level) -> Parsed<ExprId> {
        let start = self.peek().span;
        let mut left = self.prefixed(level)?;
        loop {
            let mark = self.peek().text;
            let (strength, operator) = match mark {
                "||" => (1, Operator::Logical),
                "&&" => (2, Operator::Logical),
                "==" | "!=" => (3, Operator::Equal),
                "in" if level.membership || self.is_type_name(1) => (4, Operator::Member),
                "<" => (4, Operator::Less),
                "<=" => (4, Operator::AtMost),
                ">" if self.starts_expression(1) => (4, Operator::Greater),
                ">=" => (4, Operator::AtLeast),
                "::" => (5, Operator::Insert),
                "+" => (6, Operator::Add),
                "-" => (6, Operator::Subtract),
                "*" if self.ahead(1).text != "}" => (7, Operator::Multiply),
                "/" => (7, Operator::Divide),
                "%" => (7, Operator::Remainder),
                "++" => (7, Operator::Union),
                "\\" => (7, Operator::Difference),
                _ => return Ok(left),
            };
            if strength < weakest {
                return Ok(left);
            }
            self.advance();
            if mark == "in" && !self.is_collection_ahead() {
                let ty = self.tested_type()?;
                left = self.expr(start, Expr::Test(left, ty))?;
                continue;
            }
            let right =
                self.nested(|parser| parser.binary(strength + u8::from(mark != "::"), level))?;
            left = match mark {
                "||" | "&&" => self.connective(start, mark == "||", left, right)?,
                _ => self.operator(start, operator, &[left, right])?,
            };
            if mark == "!=" {
                left = self.not(start, left)?;
            }
        }
    }

    fn starts_expression(&self, distance: usize) -> bool {
        ![";", ",", ")", "}", "*", "|"].contains(&self.ahead(distance).text)
    }

    /// After `in`: whether a variable, a call or a query follows, and not a type.
    fn is_collection_ahead(&self) -> bool {
        let first = (0..).find(|&distance| self.ahead(distance).text != "(").unwrap_or(0);
        let is_call = self.definition_ahead(first).is_some_and(|(id, _)| self.arity(id).is_some());
        let is_binder = first > 0 && self.ahead(first + 1).text == ":";
        let name = self.ahead(first).text;
        !is_binder && (is_call || name == "from" || self.variable(name).is_some())
    }

    fn prefixed(&mut self, level: Level) -> Parsed<ExprId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            match parser.peek().text {
                "!" | "-" => {
                    let is_not = parser.advance().text == "!";
                    let operand = parser.prefixed(level)?;
                    if is_not {
                        return parser.not(start, operand);
                    }
                    let zero = parser.expr(start, Expr::integer(0))?;
                    parser.operator(start, Operator::Subtract, &[zero, operand])
                }
                "let" => parser.scoped(|parser| parser.let_in(start, level)),
                "from" => parser.scoped(|parser| parser.iteration(start, level)),
                "bind" if parser.ahead(1).class == Class::Name => {
                    parser.scoped(|parser| parser.bind_in(start, level))
                }
                "elementof" => {
                    parser.advance();
                    let ty = parser.tested_type()?;
                    parser.expr(start, Expr::ElementOf(ty))
                }
                _ => parser.selections(),
            }
        })
    }

    fn let_in(&mut self, start: Span, level: Level) -> Parsed<ExprId> {
        self.advance();
        let name = self.name()?;
        self.expect("=")?;
        let bound = self.ascribed(Level { ascription: true, membership: false })?;
        self.expect("in")?;
        let guess = self.guess(bound)?;
        let var = self.bind(name.text, guess);
        let body = self.conditional(level)?;
        self.expr(start, Expr::Let(var, bound, body))
    }

    fn iteration(&mut self, start: Span, level: Level) -> Parsed<ExprId> {
        self.advance();
        let name = self.name()?;
        self.expect("in")?;
        let source = self.conditional(Level::INNER)?;
        if self.eat("let") {
            let total = self.name()?;
            self.expect("=")?;
            let first = self.expression()?;
            self.expect("accumulate")?;
            let guess = self.guess(first)?;
            let (item, total) = (self.bind(name.text, None), self.bind(total.text, None));
            let step = self.conditional(level)?;
            let accumulate = Accumulate { item, source, total, start: first, step, guess };
            return self.expr(start, Expr::Accumulate(accumulate));
        }
        let item = self.bind(name.text, None);
        let filter = match self.peek().text {
            "where" => self.expect("where").and_then(|()| self.expression())?,
            "select" => self.logical(start, true)?,
            _ => return Err(self.unexpected("`where`, `select` or `let`")),
        };
        self.expect("select")?;
        let output = self.conditional(level)?;
        self.expr(start, Expr::Query(Query { item, source, filter, output, flatten: false }))
    }

    fn bind_in(&mut self, start: Span, level: Level) -> Parsed<ExprId> {
        self.advance();
        let name = self.name()?;
        self.expect("<")?;
        self.expect("-")?;
        let source = self.conditional(Level { ascription: false, membership: false })?;
        self.expect("in")?;
        let (item, filter) = (self.bind(name.text, None), self.logical(start, true)?);
        let output = self.conditional(level)?;
        self.expr(start, Expr::Query(Query { item, source, filter, output, flatten: true }))
    }

    fn selections(&mut self) -> Parsed<ExprId> {
        let start = self.peek().span;
        let mut expr = self.atom()?;
        while self.eat(".") {
            let name = self.name()?.text;
            expr = match name {
                "Count" | "Remove" if self.eat("(") => {
                    let item = self.expression()?;
                    self.expect(")")?;
                    if name == "Count" {
                        self.operator(start, Operator::Count, &[expr, item])?
                    } else {
                        let one = self.expr(start, Expr::Collection(vec![item]))?;
                        self.operator(start, Operator::Difference, &[expr, one])?
                    }
                }
                "Count" => self.property(start, expr, name, Operator::Size)?,
                "Distinct" => self.property(start, expr, name, Operator::Distinct)?,
                _ => {
                    let label = self.label(name);
                    self.expr(start, Expr::Dot(expr, label))?
                }
            };
        }
        Ok(expr)
    }

    /// `.Count` or `.Distinct`, which select a field from an entity if the file has such fields.
    fn property(
        &mut self,
        start: Span,
        owner: ExprId,
        name: &str,
        operator: Operator,
    ) -> Parsed<ExprId> {
        if !self.field_names.contains(name) {
            return self.operator(start, operator, &[owner]);
        }
        let (var, label) = (self.fresh(None), self.label(name));
        let itself = self.expr(start, Expr::Var(var))?;
        let entity = self.make_type(start, Type::Kind(Kind::Entity))?;
        let is_entity = self.expr(start, Expr::Test(itself, entity))?;
        let (field, property) = (
            self.expr(start, Expr::Dot(itself, label))?,
            self.operator(start, operator, &[itself])?,
        );
        let either = self.expr(start, Expr::If(is_entity, field, property))?;
        self.expr(start, Expr::Let(var, owner, either))
    }

    fn atom(&mut self) -> Parsed<ExprId> {
        let token = self.peek();
        let constant = match (token.class, token.text) {
            (Class::Name, _) => return self.named(token.span),
            (Class::Mark, "{") => return self.braces(token.span),
            (Class::Mark, "(") => {
                self.advance();
                let expr = self.expression()?;
                return self.expect(")").map(|()| expr);
            }
            (Class::Number, digits) => Value::Integer(digits.parse::<BigInt>().unwrap_or_default()),
            (Class::Text, literal) => Value::Text(unquote(&literal.replace("\r\n", "\n")).into()),
            (Class::Mark, "true" | "false") => Value::Logical(token.text == "true"),
            (Class::Mark, "null") => Value::Null,
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        self.expr(token.span, Expr::Constant(constant))
    }

    fn braces(&mut self, start: Span) -> Parsed<ExprId> {
        self.advance();
        if self.eat("=>") {
            self.expect("}")?;
            return self.expr(start, Expr::Entity(Vec::new()));
        }
        if !["=>", "="].contains(&self.ahead(1).text) || self.peek().class != Class::Name {
            let items = self.list(",", "}", Self::expression)?;
            return self.expr(start, Expr::Collection(items));
        }
        let named = self.list(",", "}", |parser| {
            let name = parser.name()?;
            if !parser.eat("=") {
                parser.expect("=>")?;
            }
            Ok((name, parser.expression()?))
        })?;
        distinct(named.iter().map(|field| field.0), "fields")?;
        let fields =
            named.into_iter().map(|(name, value)| (self.label(name.text), value)).collect();
        self.expr(start, Expr::Entity(fields))
    }

    fn named(&mut self, start: Span) -> Parsed<ExprId> {
        let function = self.definition_ahead(0).filter(|&(id, _)| self.arity(id).is_some());
        if let Some((id, length)) = function.filter(|&(_, length)| self.ahead(length).text == "(") {
            self.at += length + 1;
            return self.call(start, id);
        }
        let is_type = self.is_type_name(0);
        let name = self.advance();
        let is_call = self.eat("(");
        let misuse = |advice: String| Err(Diagnostic::error("unknown-name", start, advice));
        match self.variable(name.text) {
            _ if is_call && name.text == "assert" => {
                let expr = self.conditional(Level::INNER)?;
                self.expect(":")?;
                let ty = self.ty()?;
                self.expect(")")?;
                self.expr(start, Expr::Ascribe(expr, ty))
            }
            _ if is_call => Err(self.unknown(name, "function", &[])),
            Some(var) => self.expr(start, Expr::Var(var)),
            None if is_type => misuse(format!(
                "`{0}` is a type, not a value; test for it with `e in {0}`",
                name.text
            )),
            None if function.is_some() => {
                misuse(format!("`{0}` is a function; call it with `{0}(...)`", name.text))
            }
            None => Err(self.unknown(name, "variable", &[])),
        }
    }

    fn call(&mut self, start: Span, function: DefId) -> Parsed<ExprId> {
        let name = self.tokens[self.at - 2].text;
        let arguments = self.list(",", ")", Self::expression)?;
        let (wanted, given) = (self.arity(function).unwrap_or(0), arguments.len());
        if wanted != given {
            let wanted = count(wanted, "argument");
            let message = format!("`{name}` takes {wanted}, but is given {given}");
            return Err(Diagnostic::error("arity", self.since(start), message));
        }
        self.expr(start, Expr::Call(function, arguments))
    }
}
