//! The grammar of types.

use catalyst_syntax::Span;

use super::expressions::Level;
use super::lexer::Class;
use super::{Parsed, Parser, distinct};
use crate::ast::{Field, Type, TypeId};
use crate::value::Kind;

pub const BUILT_IN: [&str; 10] = [
    "Any",
    "Collection",
    "Empty",
    "Entity",
    "General",
    "Integer",
    "Integer32",
    "Logical",
    "Null",
    "Text",
];

impl<'a> Parser<'a> {
    pub(super) fn ty(&mut self) -> Parsed<TypeId> {
        self.refined(true)
    }

    /// A type in which `name` stands for the value being tested, unless it stands for something else.
    pub(super) fn type_of_named(&mut self, name: &'a str) -> Parsed<TypeId> {
        let start = self.peek().span;
        if self.variable(name).is_some() {
            return self.ty();
        }
        let (var, ty) = self.scoped(|parser| Ok((parser.bind(name, None), parser.ty()?)))?;
        self.make_type(start, Type::Bind(var, ty))
    }

    /// A type with no `where` outside brackets, as after `in`.
    pub(super) fn tested_type(&mut self) -> Parsed<TypeId> {
        let first = self.intersection(true)?;
        self.union(first, true)
    }

    pub(super) fn is_type_name(&self, distance: usize) -> bool {
        match self.definition_ahead(distance) {
            _ if self.variable(self.ahead(distance).text).is_some() => false,
            Some((id, _)) => self.arity(id).is_none(),
            None => BUILT_IN.contains(&self.ahead(distance).text),
        }
    }

    fn refined(&mut self, binds_value: bool) -> Parsed<TypeId> {
        let start = self.peek().span;
        let mut ty = self.intersection(false)?;
        loop {
            ty = self.union(ty, false)?;
            if !self.eat("where") {
                return Ok(ty);
            }
            let (var, condition) = self.scoped(|parser| {
                let var =
                    if binds_value { parser.bind("value", Some(ty)) } else { parser.fresh(None) };
                Ok((var, parser.conditional(Level::INNER)?))
            })?;
            ty = self.make_type(start, Type::Refine(ty, condition))?;
            ty = self.make_type(start, Type::Bind(var, ty))?;
        }
    }

    fn union(&mut self, first: TypeId, in_test: bool) -> Parsed<TypeId> {
        let mut cases = vec![first];
        while self.eat("|") {
            cases.push(self.intersection(in_test)?);
        }
        if cases.len() == 1 {
            Ok(first)
        } else {
            self.make_type(self.program.span(first), Type::Union(cases))
        }
    }

    fn intersection(&mut self, in_test: bool) -> Parsed<TypeId> {
        let start = self.peek().span;
        let mut parts = vec![self.tagged(in_test)?];
        while self.eat("&") {
            parts.push(self.tagged(in_test)?);
        }
        if parts.len() == 1 {
            Ok(parts[0])
        } else {
            self.make_type(start, Type::Intersection(parts))
        }
    }

    /// `T + U`, `T * U` and `!T`.
    fn tagged(&mut self, in_test: bool) -> Parsed<TypeId> {
        let start = self.peek().span;
        let mut ty = self.product(in_test)?;
        while self.peek().text == "+" && self.starts_operand(1) {
            self.advance();
            let right = self.product(in_test)?;
            ty = self.sum(start, ty, right)?;
        }
        Ok(ty)
    }

    fn product(&mut self, in_test: bool) -> Parsed<TypeId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            if parser.eat("!") {
                let ty = parser.product(in_test)?;
                return parser.make_type(start, Type::Not(ty));
            }
            let mut ty = parser.type_atom()?;
            loop {
                let next = parser.ahead(1).text;
                let ends_type =
                    [";", ",", ")", "}", "*", "|"].contains(&next) || (next == "{" && !in_test);
                let made = match parser.peek().text {
                    "*" if parser.starts_operand(1) => {
                        parser.advance();
                        let second = parser.product(in_test)?;
                        return parser.pair(start, ty, second);
                    }
                    "*" if next != "}" || !parser.closes_collection() => Type::Collection(ty),
                    "?" if ends_type => {
                        Type::Union(vec![ty, parser.make_type(start, Type::Kind(Kind::Null))?])
                    }
                    _ => return Ok(ty),
                };
                parser.advance();
                ty = parser.make_type(start, made)?;
            }
        })
    }

    /// Whether the next two tokens, `*` and `}`, end `{T*}` and not an entity type's last field.
    fn closes_collection(&self) -> bool {
        self.collection_ends.contains(&(self.at + 1))
    }

    fn starts_operand(&self, distance: usize) -> bool {
        self.is_type_name(distance) || ["(", "["].contains(&self.ahead(distance).text)
    }

    fn type_atom(&mut self) -> Parsed<TypeId> {
        let start = self.peek().span;
        match (self.peek().text, self.ahead(1).text, self.ahead(2).text) {
            ("(", _, ":") => {
                self.advance();
                let ty = self.binder(start, |parser, _| parser.refined(false))?;
                self.expect(")").map(|()| ty)
            }
            ("(", ..) => {
                self.advance();
                let ty = self.ty()?;
                self.expect(")").map(|()| ty)
            }
            ("[", ..) => {
                self.advance();
                let only = self.expression()?;
                self.expect("]")?;
                self.singleton(start, only)
            }
            ("{", "}", _) | ("{", _, ":") => {
                let fields = self.fields("{", "}")?;
                self.make_type(start, Type::Entity(fields))
            }
            ("{", ..) => self.braced(start),
            ("closed", "{", _) => {
                self.advance();
                let fields = self.fields("{", "}")?;
                self.closed(start, fields)
            }
            ("<", ..) => {
                let fields = self.fields("<", ">")?.into_iter();
                let cases =
                    fields.map(|field| self.closed(start, vec![field])).collect::<Parsed<_>>()?;
                self.make_type(start, Type::Union(cases))
            }
            ("all" | "exists", "(", _) => self.quantified(start),
            _ if self.peek().class == Class::Name => self.type_name(start),
            _ => Err(self.unexpected("a type")),
        }
    }

    /// `x :`, and then a type in which `x` is the value being tested.
    fn binder(
        &mut self,
        start: Span,
        rest: impl FnOnce(&mut Self, Span) -> Parsed<TypeId>,
    ) -> Parsed<TypeId> {
        let name = self.name()?;
        self.expect(":")?;
        let (var, ty) =
            self.scoped(|parser| Ok((parser.bind(name.text, None), rest(parser, start)?)))?;
        self.make_type(start, Type::Bind(var, ty))
    }

    /// `all(x : T) e` and `exists(x : T) e`.
    fn quantified(&mut self, start: Span) -> Parsed<TypeId> {
        let is_all = self.advance().text == "all";
        self.expect("(")?;
        let mut base = None;
        let item = self.binder(start, |parser, start| {
            let ty = *base.insert(parser.ty()?);
            parser.expect(")")?;
            let condition = parser.conditional(Level::INNER)?;
            let condition = if is_all { condition } else { parser.not(start, condition)? };
            parser.make_type(start, Type::Refine(ty, condition))
        })?;
        let all = self.make_type(start, Type::Collection(item))?;
        let (Some(base), false, &Type::Bind(var, _)) = (base, is_all, &self.program[item]) else {
            return Ok(all);
        };
        let base = self.make_type(start, Type::Bind(var, base))?;
        let parts = vec![
            self.make_type(start, Type::Collection(base))?,
            self.make_type(start, Type::Not(all))?,
        ];
        self.make_type(start, Type::Intersection(parts))
    }

    /// `{T*}`, or `{a, b}`, whose values are those listed.
    fn braced(&mut self, start: Span) -> Parsed<TypeId> {
        let closer =
            self.closers.get(&self.at).copied().filter(|&end| self.tokens[end - 1].text == "*");
        self.advance();
        if let Some(closer) = closer {
            self.collection_ends.push(closer);
            let item = self.ty()?;
            self.collection_ends.pop();
            self.expect("*")?;
            self.expect("}")?;
            return self.make_type(start, Type::Collection(item));
        }
        let values = self.list(",", "}", Self::expression)?.into_iter();
        let cases = values.map(|only| self.singleton(start, only)).collect::<Parsed<_>>()?;
        self.make_type(start, Type::Union(cases))
    }

    fn fields(&mut self, opener: &str, closer: &str) -> Parsed<Vec<Field>> {
        self.expect(opener)?;
        let named = self.scoped(|parser| {
            parser.list(";", closer, |parser| {
                let name = parser.name()?;
                parser.expect(":")?;
                let ty = parser.type_of_named(name.text)?;
                // The cases of a variant do not see each other.
                let var = if opener == "{" {
                    parser.bind(name.text, Some(ty))
                } else {
                    parser.fresh(None)
                };
                Ok((name, Field { label: parser.label(name.text), var, ty }))
            })
        })?;
        distinct(named.iter().map(|entry| entry.0), "fields")?;
        Ok(named.into_iter().map(|entry| entry.1).collect())
    }

    fn type_name(&mut self, start: Span) -> Parsed<TypeId> {
        if let Some((id, length)) =
            self.definition_ahead(0).filter(|&(id, _)| self.arity(id).is_none())
        {
            self.at += length;
            return self.make_type(start, Type::Named(id));
        }
        let name = self.advance();
        let ty = match name.text {
            "Any" => Type::Any,
            "Collection" => Type::Kind(Kind::Collection),
            "Empty" => Type::Union(vec![]),
            "Entity" => Type::Kind(Kind::Entity),
            "General" => {
                let kinds = [Kind::Integer, Kind::Text, Kind::Logical, Kind::Null].into_iter();
                Type::Union(
                    kinds
                        .map(|kind| self.make_type(start, Type::Kind(kind)))
                        .collect::<Parsed<_>>()?,
                )
            }
            "Integer" | "Integer32" => Type::Kind(Kind::Integer),
            "Logical" => Type::Kind(Kind::Logical),
            "Null" => Type::Kind(Kind::Null),
            "Text" => Type::Kind(Kind::Text),
            _ => return Err(self.unknown(name, "type", &BUILT_IN)),
        };
        self.make_type(start, ty)
    }
}
