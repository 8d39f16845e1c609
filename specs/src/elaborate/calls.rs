//! Names and applications.

use catalyst_common::wording;
use catalyst_frontend::core::{ConstructorId, Type, TypeId, TypeMap, VarId};
use catalyst_syntax::{Diagnostic, Span};

use super::context::{Context, sort_error};
use super::expr::{Value, minus};
use super::{Failure, Meaning, Result};
use crate::logic::{Arithmetic, MeasureId, Node, RelationKind, Substitution, Term, TermKind};
use crate::syntax::ast::{Expr, ExprKind, Word};
use crate::{codes, hint};

/// With how many arguments each takes. A declaration of the same name hides one.
const BUILT_IN: &[(&str, usize)] = &[
    ("max", 2),
    ("min", 2),
    ("quot", 2),
    ("rem", 2),
    ("modulo", 2),
    ("cons", 2),
    ("abs", 1),
    ("not", 1),
    ("length", 1),
    ("fst", 1),
    ("snd", 1),
    ("hd", 1),
    ("tl", 1),
];

/// What a spec says in place of an ML function.
const INSTEAD: &[(&str, &str)] = &[
    ("List.length", "len(l)"),
    ("List.mem", "x in Rmem(l)"),
    ("List.for_all", "forall x in Rmem(l). p"),
    ("List.exists", "exists x in Rmem(l). p"),
    ("List.hd", "hd(l)"),
    ("List.tl", "tl(l)"),
    ("Array.length", "length(a)"),
    ("String.length", "length(s)"),
    ("Bytes.length", "length(b)"),
];

impl Context<'_, '_> {
    pub fn call(&mut self, expr: &Expr, hint: Option<&Type>) -> Result<Value> {
        let Some((word, args)) = expr.as_call() else {
            let message = format!("{} applies something that is not a name", self.quote(expr.span));
            return Err(Diagnostic::error(codes::SYNTAX, expr.span, message)
                .with_note("is an operator missing?")
                .into());
        };
        if args.is_empty() {
            return self.name(word, hint).map(Value::Term);
        }
        let term = match self.declared(word)? {
            Some(Meaning::Relation(template)) => {
                return self.application(word, &template, &args, expr.span).map(Value::Set);
            }
            Some(Meaning::Measure(id)) => self.measure(word, id, &args, expr.span),
            Some(Meaning::Predicate(index, lengths)) => {
                self.predicate(word, index, &lengths, &args)
            }
            None => match self.constructor(word, hint) {
                Some(id) => self.construction(word, id, &args),
                None => self.built_in(word, &args, hint),
            },
        };
        term.map(Value::Term)
    }

    /// The one value in `f(x)` or `f(x, y)`.
    pub fn subject(&mut self, word: &Word, args: &[&Expr], domain: &Type) -> Result<Term> {
        match args {
            [arg] => {
                let role = format!("`{}` takes", word.text);
                self.typed(arg.bare(), domain, &role)
            }
            _ => Err(wrong_count(word, 1, args.len())),
        }
    }

    /// The ML variable of this name.
    pub fn captured(&mut self, word: &Word) -> Option<Term> {
        let var = self.variable(word)?;
        Some(Term::new(TermKind::Captured(var), self.instance_of(var).0))
    }

    /// The error for a name that is applied and means nothing.
    pub fn unknown_callee(&self, word: &Word) -> Failure {
        let text = &word.text;
        let is_ml = self.variable(word).is_some();
        let message = if self.local(word).is_some() {
            format!(
                "`{text}` is a variable and cannot be applied: `{text}(x) ~> y` speaks of a call"
            )
        } else if is_ml {
            format!("a spec cannot call the ML function `{text}`: use a relation or a measure")
        } else {
            format!("there is no relation, measure, predicate or constructor `{text}`")
        };
        let mut error = Diagnostic::error(codes::UNBOUND, word.span, message);
        if let Some((_, instead)) = INSTEAD.iter().find(|entry| *entry.0 == **text) {
            return error.with_note(format!("write `{instead}`")).into();
        }
        let (modules, name) = word.split();
        if let Some(unit) = self.all.table.home_of(name).filter(|_| modules.is_empty()) {
            let home = &self.all.program.unit(unit).name;
            error.notes.push(format!("one is defined in `{home}`: name it with its module"));
        }
        let variables = self.relation_vars.iter().filter_map(|var| match &*var.kind {
            RelationKind::Variable(name) => Some(&*name.text),
            _ => None,
        });
        let constructors: Vec<&str> = self.constructor_names().collect();
        let known = variables
            .chain(self.all.table.names(self.site.unit))
            .chain(BUILT_IN.iter().map(|entry| entry.0))
            .chain(constructors);
        let mut error = hint::with_nearest(error, name, known);
        if error.notes.is_empty() && !is_ml && name.contains('R') {
            error.notes.push(format!("a relation variable is declared first: `({name}) f : ...`"));
        }
        error.into()
    }

    fn variable(&self, word: &Word) -> Option<VarId> {
        let (modules, name) = word.split();
        self.all.scopes.value(self.site.place?, &modules, name)
    }

    fn name(&mut self, word: &Word, hint: Option<&Type>) -> Result<Term> {
        if let Some(term) = self.local(word) {
            return Ok(term.clone());
        }
        if let Some(id) = self.constructor(word, hint) {
            return self.construction(word, id, &[]);
        }
        if let Some(term) = self.captured(word).filter(|term| term.ty.as_arrow().is_none()) {
            return Ok(term);
        }
        let name = word.split().1;
        match self.declared(word)? {
            Some(Meaning::Predicate(index, lengths)) => self.predicate(word, index, &lengths, &[]),
            Some(_) => {
                let message = format!("`{name}` must be applied to a value, as in `{name}(x)`");
                Err(sort_error(word.span, message))
            }
            None if word.is_capitalised() => Err(self.unknown_callee(word)),
            None => {
                let message = format!("the variable `{}` is not bound here", word.text);
                let mut error = Diagnostic::error(codes::UNBOUND, word.span, message);
                error.notes.push("a spec binds its own names, each to the left of its uses".into());
                let known = self.locals.iter().map(|(name, _)| &**name);
                Err(hint::with_nearest(error, name, known).into())
            }
        }
    }

    fn measure(&mut self, word: &Word, id: MeasureId, args: &[&Expr], span: Span) -> Result<Term> {
        let measure = self.all.specs.measure(id);
        let (domain, ty) = (measure.domain.clone(), measure.body.ty.clone());
        let mut types = TypeMap::default();
        self.all.unifier.open_own(&domain, &mut types);
        let value =
            self.subject(word, args, &domain.substitute(&types)).map_err(|mut failure| {
                if let (Failure::New(error), MeasureId::LEN) = (&mut failure, id)
                    && error.message.contains("but `len` takes")
                {
                    error
                        .notes
                        .push("the length of an array, a string or bytes is `length`".into());
                }
                failure
            })?;
        self.check_measure_use(id, &value, span)?;
        Ok(Term::new(TermKind::Measure(id, value), ty))
    }

    fn predicate(
        &mut self,
        word: &Word,
        index: usize,
        lengths: &[Type],
        args: &[&Expr],
    ) -> Result<Term> {
        let predicate = self.all.specs.predicates[index].clone();
        let args = if predicate.params.len() == 1 { args.to_vec() } else { spread(args) };
        if args.len() != predicate.params.len() {
            return Err(wrong_count(word, predicate.params.len(), args.len()));
        }
        let mut substitution = self.opened(Node::Term(&predicate.body), &predicate.params);
        let mut terms = Vec::new();
        for ((param, ty), arg) in predicate.params.iter().zip(args) {
            let role = format!("the `{}` of `{}` has type", param.text, word.text);
            let term = self.typed(arg.bare(), &ty.substitute(&substitution.types), &role)?;
            substitution.terms.insert(param.clone(), term.clone());
            terms.push(term);
        }
        self.lengths
            .extend(lengths.iter().map(|ty| (ty.substitute(&substitution.types), word.span)));
        let body = substitution.term(&predicate.body);
        let term =
            Term::formula(TermKind::Predicate { name: word.text.clone(), args: terms, body });
        super::abbreviations::check_size(Node::Term(&term), word.span)?;
        Ok(term)
    }

    /// Takes the type variables of a finished abbreviation to fresh unknowns.
    pub fn opened<T>(&mut self, body: Node, params: &[(T, Type)]) -> Substitution {
        let mut types = TypeMap::default();
        let mut open = |ty| self.all.unifier.open_own(ty, &mut types);
        params.iter().for_each(|(_, ty)| open(ty));
        body.any(&mut |node| {
            match node {
                Node::Term(term) => open(&term.ty),
                Node::Set(set) => open(&set.row),
                Node::Relation(relation) => {
                    [&relation.domain, &relation.row].into_iter().for_each(&mut open)
                }
            }
            false
        });
        Substitution { types, ..Substitution::default() }
    }

    fn built_in(&mut self, word: &Word, args: &[&Expr], hint: Option<&Type>) -> Result<Term> {
        let Some(&(name, count)) = BUILT_IN.iter().find(|entry| *entry.0 == *word.text) else {
            return Err(self.unknown_callee(word));
        };
        if count == 1 {
            return self.unary(word, args);
        }
        let [left, right] = spread(args)[..] else {
            return Err(wrong_count(word, count, spread(args).len()));
        };
        match name {
            "quot" => self.arithmetic(Arithmetic::Quotient, left, right),
            "rem" => self.arithmetic(Arithmetic::Remainder, left, right),
            "modulo" => self.arithmetic(Arithmetic::Modulo, left, right),
            "cons" => self.cons(left, right, hint),
            _ => {
                let first = self.term(left, hint)?;
                let second = self.typed(right, &first.ty, "the other argument has type")?;
                let how = if name == "max" { Arithmetic::Max } else { Arithmetic::Min };
                Ok(first.arithmetic(how, &second))
            }
        }
    }

    fn unary(&mut self, word: &Word, args: &[&Expr]) -> Result<Term> {
        let (a, b) = (self.fresh(), self.fresh());
        let list = Type::Con(TypeId::LIST, [a.clone()].into());
        let domain = match &*word.text {
            "abs" => Type::int(),
            "not" => Type::bool(),
            "fst" | "snd" => Type::Tuple([a.clone(), b.clone()].into()),
            "hd" | "tl" => list.clone(),
            _ => a.clone(),
        };
        let value = self.subject(word, args, &domain)?;
        Ok(match &*word.text {
            "abs" => {
                let magnitude = value.arithmetic(Arithmetic::Max, &minus(value.clone()));
                super::abbreviations::check_size(Node::Term(&magnitude), word.span)?;
                magnitude
            }
            "not" => value.negated(),
            "fst" => super::data::project(&value, 0, a),
            "snd" => super::data::project(&value, 1, b),
            "hd" => Term::new(TermKind::Field(value, ConstructorId::CONS, 0), a),
            "tl" => Term::new(TermKind::Field(value, ConstructorId::CONS, 1), list),
            _ => {
                self.lengths.push((a, word.span.to(args[0].span)));
                Term::new(TermKind::Length(value), Type::int())
            }
        })
    }
}

/// The arguments of `f(a, b)` or of `f a b`.
pub fn spread<'x>(args: &[&'x Expr]) -> Vec<&'x Expr> {
    match args {
        [Expr { kind: ExprKind::Round(parts), .. }] if !parts.is_empty() => parts.iter().collect(),
        _ => args.to_vec(),
    }
}

pub fn wrong_count(word: &Word, wanted: usize, given: usize) -> Failure {
    let wanted = wording::count(wanted, "argument");
    sort_error(word.span, format!("`{}` takes {wanted}, but is given {given}", word.text))
}
