//! Modules and their definitions, which may use each other in any order.

use catalyst_common::wording::did_you_mean;
use catalyst_syntax::Diagnostic;

use super::lexer::{Class, Token};
use super::{Parsed, Parser, distinct};
use crate::ast::{Body, DefId, Definition, Function, Parameter};

/// A definition that has been seen ahead, before it is read. Its index is its id.
pub struct Declaration<'a> {
    name: Token<'a>,
    module: usize,
    /// For a function, the number of its parameters.
    arity: Option<usize>,
}

impl<'a> Parser<'a> {
    pub(super) fn file(&mut self) -> Parsed<()> {
        self.declare();
        for module in 0.. {
            self.module = Some(module);
            self.expect("module")?;
            self.name()?;
            while self.eat(".") {
                self.name()?;
            }
            self.expect("{")?;
            while !self.eat("}") {
                self.definition()?;
            }
            self.eat(";");
            let own = self.declarations.iter().filter(|declaration| declaration.module == module);
            distinct(own.map(|declaration| declaration.name), "definitions")?;
            if self.peek().class == Class::End {
                break;
            }
        }
        Ok(())
    }

    /// The definition that the next tokens name, with the number of those tokens.
    pub(super) fn definition_ahead(&self, distance: usize) -> Option<(DefId, usize)> {
        let (first, dot, second) =
            (self.ahead(distance), self.ahead(distance + 1), self.ahead(distance + 2));
        let find = |name: &str, accept: &dyn Fn(usize) -> bool| {
            let mut indices = self.by_name.get(name)?.iter();
            indices
                .find(|&&index| accept(self.declarations[index].module))
                .map(|&i| DefId(i as u32))
        };
        let qualified = (dot.text == "." && self.variable(first.text).is_none())
            .then(|| find(second.text, &|module| self.module_names[module] == first.text));
        let plain = || find(first.text, &|module| self.module.is_none_or(|own| own == module));
        qualified.flatten().map(|id| (id, 3)).or_else(|| plain().map(|id| (id, 1)))
    }

    /// For a function, the number of its parameters.
    pub(super) fn arity(&self, id: DefId) -> Option<usize> {
        self.declarations[id.0 as usize].arity
    }

    pub(super) fn unknown(&self, name: Token<'a>, what: &str, others: &[&'a str]) -> Diagnostic {
        let in_scope = self.scope.iter().map(|entry| entry.0);
        let declared = self.declarations.iter().map(|declaration| declaration.name.text);
        let candidates = in_scope.chain(declared).chain(others.iter().copied());
        let advice =
            did_you_mean(name.text, candidates).map_or(String::new(), |it| format!("; {it}"));
        Diagnostic::error(
            "unknown-name",
            name.span,
            format!("there is no {what} `{}`{advice}", name.text),
        )
    }

    /// Finds every definition, by skipping what is in brackets.
    fn declare(&mut self) {
        let mut at = 0;
        while let Some(opener) =
            (at..self.tokens.len()).find(|&index| self.tokens[index].text == "{")
        {
            let module = self.module_names.len();
            self.module_names.push(self.tokens[opener.saturating_sub(1)].text.to_owned());
            let end = self.closers.get(&opener).copied().unwrap_or(self.tokens.len() - 1);
            at = opener + 1;
            while at < end {
                let (before, name) = (self.tokens[at - 1].text, self.tokens[at]);
                let is_function =
                    ["{", "}", ";"].contains(&before) && self.tokens[at + 1].text == "(";
                if name.class == Class::Name && (is_function || before == "type") {
                    let arity = is_function.then(|| self.count_items(at + 1));
                    self.by_name.entry(name.text).or_default().push(self.declarations.len());
                    self.declarations.push(Declaration { name, module, arity });
                }
                at = self.after(at);
            }
        }
    }

    /// The index after a token, or after the bracket that closes it.
    fn after(&self, index: usize) -> usize {
        self.closers.get(&index).unwrap_or(&index) + 1
    }

    fn count_items(&self, opener: usize) -> usize {
        let end = self.after(opener) - 1;
        let indices = std::iter::successors(Some(opener + 1), |&index| Some(self.after(index)));
        let starts = |&index: &usize| index == opener + 1 || self.tokens[index - 1].text == ",";
        indices.take_while(|&index| index < end).filter(starts).count()
    }

    fn definition(&mut self) -> Parsed<()> {
        let start = self.peek().span;
        let is_type = self.eat("type");
        let name = self.peek();
        // Where this disagrees with what was seen ahead, a bracket or a `;` is missing.
        let declared = self.declarations.get(self.program.definitions.len());
        if declared.is_none_or(|it| it.name.span != name.span || it.arity.is_none() != is_type) {
            return Err(self.unexpected(if is_type {
                "a name"
            } else {
                "`type`, a function or `}`"
            }));
        }
        self.advance();
        let body = if is_type { self.type_body()? } else { self.scoped(Self::function)? };
        let qualified = match (&self.module_names[..], self.module) {
            ([_, _, ..], Some(module)) => format!("{}.{}", self.module_names[module], name.text),
            _ => name.text.to_owned(),
        };
        let span = self.since(start);
        self.program.definitions.push(Definition {
            name: qualified,
            name_span: name.span,
            span,
            body,
        });
        while self.eat(";") {}
        Ok(())
    }

    fn type_body(&mut self) -> Parsed<Body> {
        let is_braced = self.peek().text == "{";
        if !is_braced && !self.eat("=") {
            self.expect(":")?;
        }
        let ty = self.ty()?;
        if !is_braced || self.tokens[self.at - 1].text != "}" {
            self.expect(";")?;
        }
        Ok(Body::Type(ty))
    }

    fn function(&mut self) -> Parsed<Body> {
        self.expect("(")?;
        let named = self.list(",", ")", |parser| {
            let name = parser.name()?;
            parser.expect(":")?;
            // In `n : Integer where n > 0`, the name stands for the value being tested.
            let ty = parser.type_of_named(name.text)?;
            Ok((
                name,
                Parameter { name: name.text.to_owned(), var: parser.bind(name.text, Some(ty)), ty },
            ))
        })?;
        distinct(named.iter().map(|entry| entry.0), "parameters")?;
        self.expect(":")?;
        let result = self.ty()?;
        self.expect("{")?;
        let body = self.expression()?;
        self.eat(";");
        self.expect("}")?;
        let parameters = named.into_iter().map(|entry| entry.1).collect();
        Ok(Body::Function(Function { parameters, result, body }))
    }
}
