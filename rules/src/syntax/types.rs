//! The grammar of types and of their declarations.

use super::cursor::Parser;
use super::lexer::Kind;
use super::{Name, Type, TypeBody, TypeDeclaration, TypeKind};
use crate::error::{Error, ErrorKind, Outcome};

impl<'a> Parser<'a> {
    pub fn ty(&mut self) -> Outcome<Type<'a>> {
        let start = self.peek().place;
        let mut parts = self.separated("*", |parser| parser.nested(Self::applied_type))?;
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        Ok(Type { kind: TypeKind::Tuple(parts), place: self.since(start) })
    }

    /// Types in parentheses, if any. Each may have a label, which is only for the reader.
    pub fn columns(&mut self) -> Outcome<Vec<Type<'a>>> {
        self.enclosed(["(", ")"], |parser| {
            let named = matches!(parser.peek().kind, Kind::Name | Kind::Variable);
            if named && parser.ahead(1).text == ":" {
                parser.advance();
                parser.advance();
            }
            parser.ty()
        })
    }

    /// Parameters in square brackets, if any.
    pub fn parameters(&mut self) -> Outcome<Vec<Type<'a>>> {
        self.enclosed(["[", "]"], |parser| {
            let token = parser.peek();
            let kind = match (token.text, token.kind) {
                ("?", _) => TypeKind::Wildcard,
                (text, Kind::Number) => match text.parse() {
                    Ok(number @ 1..=65536) => TypeKind::Number(number),
                    _ => return Err(parser.expected("a width from 1 to 65536")),
                },
                _ => return parser.ty(),
            };
            Ok(Type { kind, place: parser.advance().place })
        })
    }

    /// `('a, 'b) name`, with the given body.
    pub fn type_head(&mut self, body: TypeBody<'a>) -> Outcome<TypeDeclaration<'a>> {
        let variable = |parser: &mut Self| parser.token(Kind::TypeVariable, "a type variable");
        let params = match self.peek().kind {
            Kind::TypeVariable => vec![variable(self)?],
            _ => self.enclosed(["(", ")"], variable)?,
        };
        Ok(TypeDeclaration { name: self.name()?, params, body })
    }

    pub fn type_declaration(&mut self) -> Outcome<TypeDeclaration<'a>> {
        let head = self.type_head(TypeBody::Sort)?;
        self.expect("=")?;
        let (first, second) = (self.peek(), self.ahead(1));
        let body = if self.eat("{") {
            TypeBody::Record(self.fields(":", Self::ty)?)
        } else if self.eat("|")
            || first.kind == Kind::Name && matches!(second.text, "(" | "|" | "and")
        {
            TypeBody::Variants(self.separated("|", Self::name_and_columns)?)
        } else if first.kind == Kind::End || first.kind == Kind::Symbol && first.text != "(" {
            TypeBody::Variants(vec![])
        } else {
            TypeBody::Alias(self.ty()?)
        };
        Ok(TypeDeclaration { body, ..head })
    }

    pub fn name_and_columns(&mut self) -> Outcome<(Name<'a>, Vec<Type<'a>>)> {
        Ok((self.name()?, self.columns()?))
    }

    fn applied_type(&mut self) -> Outcome<Type<'a>> {
        let first = self.peek();
        let mut args = match first.kind {
            Kind::TypeVariable => {
                vec![Type { kind: TypeKind::Variable(first.text), place: self.advance().place }]
            }
            Kind::Name if first.text == "rules" && self.ahead(1).text == "{" => {
                vec![self.rules_type()?]
            }
            Kind::Name => vec![],
            _ if first.text == "(" => self.enclosed(["(", ")"], Self::ty)?,
            _ => return Err(self.expected("a type")),
        };
        while args.len() != 1 || self.at_type_name() {
            self.descend()?;
            let name = self.name()?.text;
            let kind = TypeKind::Named { name, args, params: self.parameters()? };
            args = vec![Type { kind, place: self.since(first.place) }];
        }
        Ok(args.remove(0))
    }

    /// Whether a name comes next that is applied to the type before it, and does not start a clause.
    fn at_type_name(&self) -> bool {
        let (name, after) = (self.peek(), self.ahead(1).text);
        let starts_clause = matches!(after, "(" | ":-") || name.starts_line && after == ".";
        name.kind == Kind::Name && !starts_clause
    }

    fn rules_type(&mut self) -> Outcome<Type<'a>> {
        let start = self.advance().place;
        self.expect("{")?;
        let predicates = match self.peek().kind {
            Kind::Name => self.separated(",", Self::name_and_columns)?,
            _ => vec![],
        };
        for (index, (name, _)) in predicates.iter().enumerate() {
            if predicates[..index].iter().any(|(other, _)| other.text == name.text) {
                let message = format!("`{}` is in this type twice", name.text);
                return Err(Error::at(ErrorKind::Name, name.place, message));
            }
        }
        let mut rest = None;
        if self.eat("|") {
            let Name { text, place } = self.token(Kind::TypeVariable, "a type variable")?;
            rest = Some(Box::new(Type { kind: TypeKind::Variable(text), place }));
        }
        self.expect("}")?;
        Ok(Type { kind: TypeKind::Rules { predicates, rest }, place: self.since(start) })
    }
}
