//! The grammar of terms. Operators and formula notation become applications of built-in names.

use catalyst_common::literal::unquote;

use super::cursor::Parser;
use super::lexer::{Kind, Token};
use super::{Application, Connective, Constant, Term, TermKind, Type, TypeKind};
use crate::error::{Error, ErrorKind, Outcome, Place};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Any,
    Iff,
    Implies,
    Disjunction,
    Conjunction,
    FormulaEqual,
    Or,
    And,
    BitXor,
    BitAnd,
    Equal,
    Compare,
    Compose,
    Cons,
    Sum,
    Product,
    Prefix,
}

enum Meaning {
    Builtin(&'static str),
    Connective(Connective),
}

/// An operator's level, the level of its right operand, and its meaning.
fn infix(symbol: &str) -> Option<(Level, Level, Meaning)> {
    use Level::*;
    let builtin = |left, right, name| Some((left, right, Meaning::Builtin(name)));
    let connective = |left, right, which| Some((left, right, Meaning::Connective(which)));
    match symbol {
        "*" => builtin(Product, Prefix, "i32_mul"),
        "/" => builtin(Product, Prefix, "i32_sdiv"),
        "%" => builtin(Product, Prefix, "i32_srem"),
        "+" => builtin(Sum, Product, "i32_add"),
        "-" => builtin(Sum, Product, "i32_sub"),
        "::" => builtin(Cons, Cons, "cons"),
        "<+>" => builtin(Compose, Cons, "<+>"),
        "|=" => builtin(Compare, Compose, "|="),
        "<" => builtin(Compare, Compose, "i32_lt"),
        "<=" => builtin(Compare, Compose, "i32_le"),
        ">" => builtin(Compare, Compose, "i32_gt"),
        ">=" => builtin(Compare, Compose, "i32_ge"),
        "=" => connective(Equal, Compare, Connective::Equal),
        "!=" => connective(Equal, Compare, Connective::Unequal),
        "&" => builtin(BitAnd, Equal, "i32_and"),
        "^" => builtin(BitXor, BitAnd, "i32_xor"),
        "&&" => connective(And, BitXor, Connective::And),
        "||" => connective(Or, And, Connective::Or),
        "#=" => builtin(FormulaEqual, Or, "smt_eq"),
        "/\\" => builtin(Conjunction, Conjunction, "smt_and"),
        "\\/" => builtin(Disjunction, Disjunction, "smt_or"),
        "==>" => builtin(Implies, Implies, "smt_imp"),
        "<==>" => builtin(Iff, Iff, "smt_eq"),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    pub fn term(&mut self) -> Outcome<Term<'a>> {
        self.term_at(Level::Any)
    }

    fn term_at(&mut self, lowest: Level) -> Outcome<Term<'a>> {
        self.nested(|parser| {
            let start = parser.peek().place;
            let mut left = Term { kind: parser.operand()?, place: parser.since(start) };
            loop {
                let symbol = parser.peek();
                let kind = match infix(symbol.text) {
                    Some((level, right, meaning)) if level >= lowest => {
                        parser.advance();
                        binary(symbol, meaning, [left, parser.term_at(right)?])
                    }
                    None if lowest == Level::Any && parser.eat("not") => {
                        TermKind::IsNot(Box::new(left), parser.name()?)
                    }
                    _ => return Ok(left),
                };
                parser.descend()?;
                left = Term { kind, place: parser.since(start) };
            }
        })
    }

    fn operand(&mut self) -> Outcome<TermKind<'a>> {
        let token = self.peek();
        match token.kind {
            Kind::Number => Ok(TermKind::Constant(number(self.advance(), "")?)),
            Kind::String => Ok(TermKind::Constant(Constant::String(unquote(self.advance().text)))),
            Kind::Variable if self.ahead(1).text == "(" => {
                let what = "a relation, function or constructor, in lower case";
                Err(self.expected(what))
            }
            Kind::Variable => Ok(TermKind::Variable(self.advance().text)),
            Kind::Name => self.named(),
            Kind::HashName if self.ahead(1).text == "[" => {
                let name = Constant::String(self.advance().text[1..].to_owned());
                self.formula_variable(Term { kind: TermKind::Constant(name), place: token.place })
            }
            Kind::HashName => self.application(),
            _ => self.form(),
        }
    }

    /// A term that starts with a keyword or with punctuation.
    fn form(&mut self) -> Outcome<TermKind<'a>> {
        let parse: fn(&mut Self, Token<'a>) -> Outcome<TermKind<'a>> = match self.peek().text {
            "??" => |_, _| Ok(TermKind::Hole),
            "(" => |parser, _| parser.parenthesised(),
            "[" => |parser, _| parser.list(),
            "{" => |parser, _| parser.record(),
            "`" => |parser, _| Ok(TermKind::Quote(Box::new(parser.term_before("`")?))),
            "!" => |parser, _| Ok(TermKind::Not(Box::new(parser.term_at(Level::Prefix)?))),
            "~" => |parser, _| Ok(operator("smt_not", vec![parser.term_at(Level::Or)?])),
            "-" | "+" => Self::signed,
            "if" => |parser, _| Ok(TermKind::If(Box::new(parser.branches()?))),
            "#if" => |parser, _| Ok(operator("smt_ite", parser.branches()?.into())),
            "let" => |parser, _| parser.let_in(),
            "#let" => |parser, _| Ok(operator("smt_let", parser.binding()?.into())),
            "match" => |parser, _| parser.match_with(),
            "forall" | "exists" => Self::quantifier,
            "fold" => |parser, _| {
                parser.expect("[")?;
                let function = parser.name()?;
                parser.expect("]")?;
                Ok(TermKind::Fold(function, parser.enclosed(["(", ")"], Self::term)?))
            },
            "#" => |parser, _| {
                parser.expect("{")?;
                let name = parser.term_before("}")?;
                parser.formula_variable(name)
            },
            "not" => return Err(self.expected("a term").note("negation is written `!p(X)`")),
            _ => return Err(self.expected("a term")),
        };
        let first = self.advance();
        parse(self, first)
    }

    fn term_before(&mut self, closer: &str) -> Outcome<Term<'a>> {
        let term = self.term()?;
        self.expect(closer)?;
        Ok(term)
    }

    fn named(&mut self) -> Outcome<TermKind<'a>> {
        let (word, next) = (self.peek().text, self.ahead(1));
        let starts_term = matches!(next.kind, Kind::Name | Kind::Variable)
            || matches!(next.text, "fold" | "if" | "let" | "match");
        let is_operator = self.has_rule_sets && starts_term;
        if let Some(constant) = special_float(word) {
            self.advance();
            return Ok(TermKind::Constant(constant));
        }
        match word {
            "rules" if next.text == "{" => self.rule_set(),
            "solve" if is_operator => {
                self.advance();
                Ok(operator("solve", vec![self.term_at(Level::Compose)?]))
            }
            "project" if is_operator => {
                self.advance();
                let predicate = self.name()?;
                Ok(TermKind::Project(predicate, Box::new(self.term_at(Level::Prefix)?)))
            }
            _ => self.application(),
        }
    }

    fn application(&mut self) -> Outcome<TermKind<'a>> {
        let name = self.advance().text;
        let params = self.parameters()?;
        let args = self.enclosed(["(", ")"], Self::term)?;
        Ok(TermKind::Apply(Application { name, operator: false, params, args }))
    }

    fn rule_set(&mut self) -> Outcome<TermKind<'a>> {
        self.advance();
        self.expect("{")?;
        let mut clauses = vec![];
        while !self.eat("}") {
            let clause = self.clause()?;
            for head in &clause.heads {
                if let TermKind::Apply(atom) = &head.kind {
                    self.set_heads.push(atom.name);
                }
            }
            clauses.push(clause);
        }
        Ok(TermKind::Rules(clauses))
    }

    fn parenthesised(&mut self) -> Outcome<TermKind<'a>> {
        let mut terms = self.separated(",", Self::term)?;
        self.expect(")")?;
        Ok(if terms.len() == 1 { terms.remove(0).kind } else { TermKind::Tuple(terms) })
    }

    fn list(&mut self) -> Outcome<TermKind<'a>> {
        let terms = if self.at("]") { vec![] } else { self.separated(",", Self::term)? };
        self.expect("]")?;
        Ok(TermKind::List(terms))
    }

    fn record(&mut self) -> Outcome<TermKind<'a>> {
        let plain = self.peek().kind == Kind::Name && self.ahead(1).text == "=";
        let base = if plain { None } else { Some(Box::new(self.term_before("with")?)) };
        Ok(TermKind::Record { base, fields: self.fields("=", Self::term)? })
    }

    fn signed(&mut self, sign: Token<'a>) -> Outcome<TermKind<'a>> {
        if self.peek().kind == Kind::Number {
            return Ok(TermKind::Constant(number(self.advance(), sign.text)?));
        }
        let operand = self.term_at(Level::Prefix)?;
        if sign.text == "-" {
            return Ok(operator("i32_neg", vec![operand]));
        }
        let zero = Term { kind: TermKind::Constant(Constant::I32(0)), place: sign.place };
        Ok(operator("i32_add", vec![zero, operand]))
    }

    fn branches(&mut self) -> Outcome<[Term<'a>; 3]> {
        Ok([self.term_before("then")?, self.term_before("else")?, self.term()?])
    }

    /// `pattern = value in body`
    fn binding(&mut self) -> Outcome<[Term<'a>; 3]> {
        let pattern = self.term_at(Level::Compare)?;
        self.expect("=")?;
        Ok([pattern, self.term_before("in")?, self.term()?])
    }

    fn let_in(&mut self) -> Outcome<TermKind<'a>> {
        if self.eat("fun") {
            let functions = self.functions()?;
            self.expect("in")?;
            return Ok(TermKind::LetFunctions(functions, Box::new(self.term()?)));
        }
        let [pattern, value, body] = self.binding()?;
        Ok(TermKind::Match(Box::new(value), vec![(vec![pattern], body)]))
    }

    fn match_with(&mut self) -> Outcome<TermKind<'a>> {
        let subject = self.term_before("with")?;
        self.eat("|");
        let arms = self.separated("|", |parser| {
            let patterns = parser.separated("|", Self::term)?;
            parser.expect("=>")?;
            Ok((patterns, parser.term()?))
        })?;
        self.expect("end")?;
        Ok(TermKind::Match(Box::new(subject), arms))
    }

    fn quantifier(&mut self, keyword: Token<'a>) -> Outcome<TermKind<'a>> {
        let list = |terms| Term { kind: TermKind::List(terms), place: keyword.place };
        let wrapped = |parser: &mut Self, wrapper| {
            let wrap =
                |term: Term<'a>| Term { place: term.place, kind: operator(wrapper, vec![term]) };
            parser.separated(",", |parser| parser.term().map(wrap)).map(list)
        };
        let variables = wrapped(self, "smt_wrap_var")?;
        let patterns = if self.eat(":") { vec![wrapped(self, "smt_pat")?] } else { vec![] };
        self.expect(".")?;
        let name = if keyword.text == "forall" { "smt_forall" } else { "smt_exists" };
        Ok(operator(name, vec![variables, self.term()?, list(patterns)]))
    }

    fn formula_variable(&mut self, name: Term<'a>) -> Outcome<TermKind<'a>> {
        let mut params = self.parameters()?;
        if params.len() != 1 {
            let message = "a formula variable has one type, as in `#x[bool]`";
            return Err(Error::at(ErrorKind::Syntax, self.since(name.place), message));
        }
        params.push(Type { kind: TypeKind::Wildcard, place: name.place });
        Ok(TermKind::Apply(Application { name: "#", operator: true, params, args: vec![name] }))
    }
}

fn operator<'a>(name: &'a str, args: Vec<Term<'a>>) -> TermKind<'a> {
    TermKind::Apply(Application { name, operator: true, params: vec![], args })
}

fn binary<'a>(symbol: Token<'a>, meaning: Meaning, operands: [Term<'a>; 2]) -> TermKind<'a> {
    match meaning {
        Meaning::Connective(which) => TermKind::Binary(which, Box::new(operands)),
        Meaning::Builtin(name) if symbol.text == "<==>" => {
            let kind = TypeKind::Named { name: "bool", args: vec![], params: vec![] };
            let params = vec![Type { kind, place: symbol.place }];
            TermKind::Apply(Application { name, operator: true, params, args: operands.into() })
        }
        Meaning::Builtin(name) => operator(name, operands.into()),
    }
}

fn special_float(word: &str) -> Option<Constant> {
    Some(match word {
        "fp32_nan" => Constant::F32(f32::NAN),
        "fp32_pos_infinity" => Constant::F32(f32::INFINITY),
        "fp32_neg_infinity" => Constant::F32(f32::NEG_INFINITY),
        "fp64_nan" => Constant::F64(f64::NAN),
        "fp64_pos_infinity" => Constant::F64(f64::INFINITY),
        "fp64_neg_infinity" => Constant::F64(f64::NEG_INFINITY),
        _ => return None,
    })
}

fn number(token: Token<'_>, sign: &str) -> Outcome<Constant> {
    let text = format!("{sign}{}", token.text);
    let long = text.strip_suffix(['l', 'L']);
    let constant = if let Some(digits) = long.unwrap_or(&text).strip_prefix("0x") {
        match long {
            Some(_) => u64::from_str_radix(digits, 16).ok().map(|bits| Constant::I64(bits as i64)),
            None => u32::from_str_radix(digits, 16).ok().map(|bits| Constant::I32(bits as i32)),
        }
    } else if let Some(digits) = long {
        digits.parse().ok().map(Constant::I64)
    } else if let Some(digits) = text.strip_suffix(['f', 'F']) {
        digits.parse().ok().map(Constant::F32)
    } else if text.contains(['.', 'e', 'E', 'd', 'D']) {
        text.strip_suffix(['d', 'D']).unwrap_or(&text).parse().ok().map(Constant::F64)
    } else {
        text.parse().ok().map(Constant::I32)
    };
    constant.ok_or_else(|| bad_number(&text, token.place))
}

fn bad_number(text: &str, place: Place) -> Box<Error> {
    let error = |what| Error::at(ErrorKind::Syntax, place, format!("`{text}` {what}"));
    if text.parse::<i64>().is_ok() {
        error("does not fit in an i32").note(format!("an i64 is written `{text}L`"))
    } else if text.starts_with("-0x") || text.starts_with("+0x") {
        error("is hexadecimal, so it cannot have a sign")
    } else {
        error("is not a number that fits its type")
    }
}
