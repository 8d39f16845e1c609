//! Terms and formulas as text.

use catalyst_frontend::core::{ConstructorId, Language, Literal, Type, TypeId};

use super::Printer;
use super::text::{Level, Text, commas};
use crate::logic::{
    Arithmetic, Comparison, Name, Node, Quantifier, Substitution, Term, TermKind as Kind,
};

impl Printer<'_> {
    pub(super) fn term_text(&self, term: &Term) -> Text {
        let one = std::slice::from_ref;
        match &*term.kind {
            Kind::Var(name) => Text::atom(&*name.text),
            Kind::Captured(var) => Text::atom(&*self.program.variable(*var).name),
            Kind::Literal(value) => literal(value),
            Kind::Tuple(parts) => Text::atom(format!("({})", commas(parts, |p| self.term(p)))),
            Kind::Project(tuple, index) => match &tuple.ty {
                Type::Tuple(parts) if parts.len() == 2 => {
                    self.call(if *index == 0 { "fst" } else { "snd" }, one(tuple))
                }
                _ => self.selection(tuple, &(index + 1).to_string()),
            },
            Kind::Construct(id, args) => self.construction(*id, args),
            Kind::Field(value, id, index) => self.field(value, *id, *index),
            Kind::Is(value, id) => self.test(value, *id, true),
            Kind::If(test, then, otherwise) => {
                self.conditional(test, &self.term(then), &self.term(otherwise))
            }
            Kind::Not(inner) => self.negation(inner),
            Kind::And(parts) => self.junction(parts, "/\\", Level::And, "true"),
            Kind::Or(parts) => self.junction(parts, "\\/", Level::Or, "false"),
            Kind::Implies(left, right) => self.connective(left, "=>", Level::Implies, right),
            Kind::Compare(Comparison::Equal, left, right) if left.ty.is(TypeId::BOOL) => {
                self.connective(left, "<=>", Level::Iff, right)
            }
            Kind::Compare(how, left, right) => {
                self.infix(left, symbol(*how), Level::Compare, right)
            }
            Kind::Arithmetic(how, left, right) => self.arithmetic(*how, left, right),
            Kind::Measure(id, value) => self.call(&self.specs.measure(*id).name, one(value)),
            Kind::Length(value) => self.call("length", one(value)),
            Kind::Member(row, set) => {
                Text::infix(self.term_text(row), "in", Level::Compare, self.set_text(set))
            }
            Kind::CompareSets(how, left, right) => {
                let (left, symbol, right) = match how {
                    Comparison::Equal | Comparison::NotEqual => (left, symbol(*how), right),
                    Comparison::Less => (left, "C", right),
                    Comparison::LessEqual => (left, "C=", right),
                    Comparison::Greater => (right, "C", left),
                    Comparison::GreaterEqual => (right, "C=", left),
                };
                Text::infix(self.set_text(left), symbol, Level::Compare, self.set_text(right))
            }
            Kind::Quantified { quantifier, vars, set, body } => {
                let word = if *quantifier == Quantifier::Forall { "forall" } else { "exists" };
                let (vars, body) = self.bound(vars, body);
                Text::reaching(format!("{word} {vars} in {}. {body}", self.set(set)))
            }
            Kind::Returns { function, args, result } => {
                let call = self.call(&self.term_text(function).left(Level::Call), args);
                Text::infix(call, "~>", Level::Compare, self.term_text(result))
            }
            Kind::Predicate { name, args, .. } if args.is_empty() => Text::atom(&**name),
            Kind::Predicate { name, args, .. } => self.call(name, args),
            Kind::Witnessed { vars, body } if !vars.is_empty() => {
                let (vars, body) = self.bound(vars, body);
                Text::reaching(format!("exists {vars}. {body}"))
            }
            Kind::Witnessed { body, .. } => self.term_text(body),
        }
    }

    fn infix(&self, left: &Term, symbol: &str, level: Level, right: &Term) -> Text {
        Text::infix(self.term_text(left), symbol, level, self.term_text(right))
    }

    fn connective(&self, left: &Term, symbol: &str, level: Level, right: &Term) -> Text {
        Text::infix(self.before_connective(left), symbol, level, self.term_text(right))
    }

    /// The paper's tool groups every connective to the right, and its users are warned of a mix.
    fn before_connective(&self, term: &Term) -> Text {
        let text = self.term_text(term);
        if self.language == Language::Sml { Text::atom(text.left(Level::Not)) } else { text }
    }

    fn junction(&self, parts: &[Term], symbol: &str, level: Level, neutral: &str) -> Text {
        let Some((last, others)) = parts.split_last() else { return Text::atom(neutral) };
        others.iter().rfold(self.term_text(last), |rest, part| {
            Text::infix(self.before_connective(part), symbol, level, rest)
        })
    }

    fn negation(&self, inner: &Term) -> Text {
        let differ = match &*inner.kind {
            Kind::Is(value, id) => return self.test(value, *id, false),
            Kind::Compare(Comparison::Equal, left, right) => {
                left.compare(Comparison::NotEqual, right)
            }
            Kind::CompareSets(Comparison::Equal, left, right) => {
                left.compare(Comparison::NotEqual, right)
            }
            // `not x in S` parses, but reads badly.
            _ => return self.term_text(inner).prefixed("not ", Level::Signed).at(Level::Not),
        };
        self.term_text(&differ)
    }

    /// Whether the constructor built the value, or whether it did not.
    fn test(&self, value: &Term, id: ConstructorId, holds: bool) -> Text {
        let is_constant = |id| self.program.constructor(id).fields.is_empty();
        let other = match self.program.constructors_of(&value.ty) {
            &[first, second] => Some(if first == id { second } else { first }),
            _ => None,
        };
        let (constant, equal) = match other {
            _ if is_constant(id) => (id, holds),
            Some(other) if is_constant(other) => (other, !holds),
            _ => {
                let name = Text::atom(self.program.constructor_name(id, self.language));
                let test = Text::infix(self.term_text(value), "is", Level::Compare, name);
                return if holds {
                    test
                } else {
                    test.prefixed("not ", Level::Call).at(Level::Not)
                };
            }
        };
        let symbol = if equal { "=" } else { "<>" };
        Text::infix(self.term_text(value), symbol, Level::Compare, self.construction(constant, &[]))
    }

    fn construction(&self, id: ConstructorId, args: &[Term]) -> Text {
        let constructor = self.program.constructor(id);
        let named = constructor.fields.iter().zip(args).filter_map(|(field, arg)| {
            Some(format!("{} = {}", field.name.as_ref()?, self.term_text(arg).left(Level::Cons)))
        });
        let named: Vec<String> = named.collect();
        let name = self.program.constructor_name(id, self.language);
        match args {
            [] if id == ConstructorId::NIL => Text::atom("[]"),
            [] => Text::atom(name),
            [head, tail] if id == ConstructorId::CONS => self.list(head, tail),
            _ if named.is_empty() => self.call(name, args),
            _ if constructor.is_record => Text::atom(format!("{{{}}}", named.join("; "))),
            _ => Text::new(format!("{} {{{}}}", constructor.name, named.join("; ")), Level::Call),
        }
    }

    fn list(&self, head: &Term, mut tail: &Term) -> Text {
        let mut elements = vec![head];
        while let Kind::Construct(ConstructorId::CONS, args) = &*tail.kind {
            elements.push(&args[0]);
            tail = &args[1];
        }
        let elements = elements.into_iter().map(|element| self.term_text(element));
        if matches!(*tail.kind, Kind::Construct(ConstructorId::NIL, _)) {
            let elements: Vec<String> = elements.map(|text| text.left(Level::Cons)).collect();
            let separator = if self.language == Language::Sml { ", " } else { "; " };
            return Text::atom(format!("[{}]", elements.join(separator)));
        }
        let heads: String = elements.map(|text| text.left(Level::Sum) + " :: ").collect();
        self.term_text(tail).prefixed(&heads, Level::Cons)
    }

    fn field(&self, value: &Term, id: ConstructorId, index: usize) -> Text {
        let constructor = self.program.constructor(id);
        match &constructor.fields[index].name {
            _ if id == ConstructorId::CONS => {
                self.call(if index == 0 { "hd" } else { "tl" }, std::slice::from_ref(value))
            }
            Some(name) if constructor.is_record => self.selection(value, name),
            Some(name) => self.selection(value, &format!("{}.{name}", constructor.name)),
            None => self.selection(value, &format!("{}.{}", constructor.name, index + 1)),
        }
    }

    fn selection(&self, value: &Term, field: &str) -> Text {
        Text::new(format!("{}.{field}", self.term_text(value).left(Level::Call)), Level::Call)
    }

    fn arithmetic(&self, how: Arithmetic, left: &Term, right: &Term) -> Text {
        let is_zero = *left.kind == Kind::Literal(Literal::Int(0));
        let call = |name| self.call(name, &[left.clone(), right.clone()]);
        let (symbol, level) = match (how, self.language) {
            (Arithmetic::Subtract, _) if is_zero => {
                return self.term_text(right).prefixed("-", Level::Call).at(Level::Signed);
            }
            (Arithmetic::Add, _) => ("+", Level::Sum),
            (Arithmetic::Subtract, _) => ("-", Level::Sum),
            (Arithmetic::Multiply, _) => ("*", Level::Product),
            (Arithmetic::Divide, _) => ("div", Level::Product),
            (Arithmetic::Quotient, Language::OCaml) => ("/", Level::Product),
            (Arithmetic::Remainder, Language::OCaml) | (Arithmetic::Modulo, Language::Sml) => {
                ("mod", Level::Product)
            }
            (Arithmetic::Quotient, Language::Sml) => return call("quot"),
            (Arithmetic::Remainder, Language::Sml) => return call("rem"),
            (Arithmetic::Modulo, Language::OCaml) => return call("modulo"),
            (Arithmetic::Max, _) => return call("max"),
            (Arithmetic::Min, _) => return call("min"),
        };
        self.infix(left, symbol, level, right)
    }

    /// A binder and its scope. A variable is primed if its name would hide another.
    fn bound(&self, vars: &[(Name, Type)], body: &Term) -> (String, String) {
        let mut renaming = Substitution::default();
        let mut names: Vec<String> = Vec::new();
        for (var, ty) in vars {
            let mut text = var.text.to_string();
            while text != "_" && (names.contains(&text) || self.hides(var, &text, body)) {
                text.push('\'');
            }
            if *text != *var.text {
                let renamed = Name { id: var.id, text: text.as_str().into() };
                renaming.terms.insert(var.clone(), Term::var(renamed, ty.clone()));
            }
            names.push(text);
        }
        let binder =
            if let [name] = &names[..] { name.clone() } else { format!("({})", names.join(", ")) };
        let renamed = (!renaming.terms.is_empty()).then(|| renaming.term(body));
        (binder, self.term(renamed.as_ref().unwrap_or(body)))
    }

    fn hides(&self, var: &Name, text: &str, body: &Term) -> bool {
        let mut bound = vec![var];
        Node::Term(body).any(&mut |node| match node {
            Node::Term(term) => match &*term.kind {
                Kind::Var(other) => *other.text == *text && !bound.contains(&other),
                Kind::Captured(other) => *self.program.variable(*other).name == *text,
                Kind::Quantified { vars, .. } | Kind::Witnessed { vars, .. } => {
                    bound.extend(vars.iter().map(|(inner, _)| inner));
                    false
                }
                _ => false,
            },
            Node::Relation(relation) => {
                if let crate::logic::RelationKind::Lambda { param, .. } = &*relation.kind {
                    bound.push(param);
                }
                false
            }
            Node::Set(_) => false,
        })
    }
}

fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterEqual => ">=",
    }
}

fn literal(value: &Literal) -> Text {
    match value {
        Literal::Int(number) if *number < 0 => Text::new(number.to_string(), Level::Signed),
        Literal::Int(number) => Text::atom(number.to_string()),
        Literal::Bool(truth) => Text::atom(truth.to_string()),
        Literal::Char(byte) => Text::atom(format!("'{}'", [*byte].escape_ascii())),
        Literal::String(bytes) => Text::atom(format!("\"{}\"", bytes.escape_ascii())),
        Literal::Float(bits) => Text::new(format!("{:?}", f64::from_bits(*bits)), Level::Signed),
    }
}
