//! The grammar of declarations and clauses.

use super::cursor::Parser;
use super::lexer::{Kind, Token, tokens};
use super::{
    Clause, Connective, Function, Header, Item, Name, Parsed, Term, TermKind, Type, TypeBody,
};
use crate::error::{Error, ErrorKind, Outcome};

/// Parses texts that each come with their part's number.
pub fn parse_parts<'a>(parts: impl Iterator<Item = (u32, &'a str)>) -> Outcome<Parsed<'a>> {
    let lexed: Vec<_> = parts.map(|(part, text)| tokens(text, part)).collect::<Outcome<_>>()?;
    let opens_set = |pair: &[Token]| pair[0].text == "rules" && pair[1].text == "{";
    let has_rule_sets = lexed.iter().any(|tokens| tokens.windows(2).any(opens_set));
    let mut parsed = Parsed { items: vec![], has_rule_sets, set_heads: vec![] };
    for tokens in lexed {
        let mut parser = Parser::new(tokens, has_rule_sets);
        while parser.peek().kind != Kind::End {
            parser.item(&mut parsed.items)?;
        }
        parsed.set_heads.append(&mut parser.set_heads);
    }
    Ok(parsed)
}

/// Parses a text that is one term.
pub fn parse_term(text: &str, part: u32) -> Outcome<Term<'_>> {
    let mut parser = Parser::new(tokens(text, part)?, false);
    let term = parser.term()?;
    parser.token(Kind::End, "the end of the term")?;
    Ok(term)
}

/// Parses types with commas between them.
pub fn parse_types(text: &str, part: u32) -> Outcome<Vec<Type<'_>>> {
    Parser::new(tokens(text, part)?, false).separated(",", Parser::ty)
}

impl<'a> Parser<'a> {
    pub fn clause(&mut self) -> Outcome<Clause<'a>> {
        let start = self.peek().place;
        let heads = self.separated(",", Self::term)?;
        let mut body = vec![];
        if self.eat(":-") {
            body = self.separated(",", Self::literal)?;
        } else if heads.len() > 1 {
            return Err(self.expected("`:-`"));
        }
        if !self.eat(".") {
            let what = if body.is_empty() { "`.` or `:-`" } else { "`,` or `.`" };
            return Err(self.expected(what).label(self.since(start), "after this"));
        }
        Ok(Clause { heads, body, place: self.since(start) })
    }

    /// Functions joined by `and`, after the keyword.
    pub fn functions(&mut self) -> Outcome<Vec<Function<'a>>> {
        self.separated("and", |parser| {
            let name = parser.name()?;
            let params = parser.enclosed(["(", ")"], |parser| {
                let variable = parser.peek().kind == Kind::Variable;
                let kind = if variable { Kind::Variable } else { Kind::Name };
                Ok((parser.token(kind, "a parameter")?, parser.annotation()?))
            })?;
            let result = parser.annotation()?;
            parser.expect("=")?;
            Ok(Function { name, params, result, body: parser.term()? })
        })
    }

    fn annotation(&mut self) -> Outcome<Option<Type<'a>>> {
        self.eat(":").then(|| self.ty()).transpose()
    }

    /// A guard may start with `if`, as it does in Flix.
    fn guard(&mut self) -> Outcome<Term<'a>> {
        let start = self.advance().place;
        let condition = self.term()?;
        if !self.eat("then") {
            return Ok(condition);
        }
        let yes = self.term()?;
        self.expect("else")?;
        let kind = TermKind::If(Box::new([condition, yes, self.term()?]));
        Ok(Term { kind, place: self.since(start) })
    }

    fn literal(&mut self) -> Outcome<Term<'a>> {
        if self.at("if") {
            return self.guard();
        }
        let term = self.term()?;
        if !self.eat("in") {
            return Ok(term);
        }
        let set = self.term()?;
        let place = term.place.to(set.place);
        Ok(Term { kind: TermKind::Binary(Connective::In, Box::new([term, set])), place })
    }

    fn item(&mut self, items: &mut Vec<Item<'a>>) -> Outcome<()> {
        let mut annotations = vec![];
        while self.eat("@") {
            annotations.push(self.name()?);
        }
        if self.eat("rel") {
            let (name, columns) = self.name_and_columns()?;
            items.push(Item::Relation { name, annotations, columns });
        } else if !annotations.is_empty() {
            items.push(self.host_item(&annotations)?);
        } else if self.eat("type") {
            items
                .extend(self.separated("and", Self::type_declaration)?.into_iter().map(Item::Type));
        } else if self.eat("fun") {
            items.push(Item::Functions(self.functions()?));
        } else if self.eat("const") {
            items.push(Item::Functions(self.constants()?));
        } else if self.eat("uninterpreted") {
            items.push(if self.eat("sort") {
                Item::Type(self.type_head(TypeBody::Sort)?)
            } else {
                self.expect("fun")?;
                Item::Uninterpreted(self.header()?)
            });
        } else if self.eat(":-") {
            items.push(Item::Query(self.term()?));
            return self.expect(".").map_err(|error| error.note("a query is one atom"));
        } else {
            items.push(Item::Clause(self.clause()?));
            return Ok(());
        }
        self.eat(".");
        Ok(())
    }

    fn constants(&mut self) -> Outcome<Vec<Function<'a>>> {
        let constants = self.functions()?;
        if let Some(Function { name, .. }) = constants.iter().find(|f| !f.params.is_empty()) {
            let message = format!("the constant `{}` has parameters", name.text);
            return Err(Error::at(ErrorKind::Syntax, name.place, message).note("write `fun`"));
        }
        Ok(constants)
    }

    fn host_item(&mut self, annotations: &[Name<'a>]) -> Outcome<Item<'a>> {
        if !matches!(annotations, [Name { text: "host", .. }]) {
            Err(self.expected("`rel`"))
        } else if self.eat("type") {
            Ok(Item::Type(self.type_head(TypeBody::Host)?))
        } else if self.eat("fun") {
            Ok(Item::HostFunction(self.header()?))
        } else {
            Err(self.expected("`fun` or `type`"))
        }
    }

    fn header(&mut self) -> Outcome<Header<'a>> {
        let (name, args) = self.name_and_columns()?;
        self.expect(":")?;
        Ok(Header { name, args, result: self.ty()? })
    }
}
