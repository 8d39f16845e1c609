//! Relations, bags and measures. One that is used before it is read is read there and then, and
//! those that turn out to use each other are finished together.

use std::sync::Arc;

use catalyst_frontend::core::Type;
use catalyst_syntax::{Diagnostic, Span};

use super::context::{Context, sort_error};
use super::expr::{check_width, choose_set, too_large};
use super::operators::counted;
use super::patterns::Match;
use super::recursion::{Recursion, check_cycles};
use super::unify::Mark;
use super::{Elaborator, Failure, Meaning, Result, State, Template, bind, coverage};
use crate::codes;
use crate::logic::{
    Measure, MeasureId, Node, Relation, RelationDef, RelationId, RelationKind, Set, SetKind,
    SetOperator, Substitution, Term,
};
use crate::syntax::ast::{Body, Definition, Expr, Keyword, Pattern, Word};

const MAX_WAITING: usize = 40;

/// Results, each after the test that chooses it.
type Guarded<T> = Vec<(Term, T)>;

/// A definition that is not finished. Its uses so far share its unknowns.
pub struct Open {
    pub name: Arc<str>,
    pub id: Id,
    pub meaning: Meaning,
    /// The least index in `open` that it is known to use.
    pub earliest: usize,
    /// Its uses of open definitions on its whole subject, and the error if one is in a cycle.
    pub on_whole: Vec<(usize, Diagnostic)>,
    /// Whether it applies its parameters only to parts of its subject.
    pub is_descending: bool,
    declaration: usize,
    lengths: Vec<(Type, Span)>,
    untyped: Vec<(Type, Type)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Id {
    Relation(RelationId),
    Measure(MeasureId),
}

impl Elaborator<'_> {
    /// Leaves the declaration in any state but pending.
    pub(super) fn define(&mut self, index: usize) {
        if !matches!(self.states[index], State::Pending) {
            return;
        }
        let declaration = &self.table.declarations[index];
        let definition = &*declaration.definition;
        let first = self.open.len();
        self.waiting += 1;
        let is_too_deep = self.waiting > MAX_WAITING;
        let mut context = Context::new(self, &declaration.site);
        let outcome = match &definition.body {
            Body::Broken => Err(Failure::Reported),
            _ if is_too_deep => Err(too_large(
                definition.name.span,
                MAX_WAITING,
                "earlier definitions that wait for it",
            )),
            Body::Expr(body) => context.abbreviation(index, definition, body),
            _ => context.recursive(index, definition),
        };
        self.waiting -= 1;
        if let Err(failure) = outcome {
            self.report(failure);
            self.states[index] = State::Failed;
            for open in self.open.drain(first..) {
                self.states[open.declaration] = State::Failed;
            }
        }
    }
}

impl Context<'_, '_> {
    fn recursive(&mut self, index: usize, definition: &Definition) -> Result<()> {
        let mark = self.all.unifier.mark();
        let position = self.all.open.len();
        let subject = Term::var(self.all.name(&"x".into()), self.fresh());
        let id = self.begin(index, definition, &subject)?;
        match (id, &definition.body) {
            (Id::Measure(id), Body::Cases(cases)) => {
                self.all.specs.measures[id.0 as usize].body =
                    self.measure_cases(id, &definition.name, cases, &subject)?;
            }
            (Id::Relation(id), Body::Cases(cases)) => {
                let body = self.relation_cases(id, &definition.name, cases, &subject)?;
                self.set_body(id, &body, &definition.name)?;
            }
            (Id::Relation(id), Body::Closure(base)) => {
                let body = self.closure(id, &definition.name, base, &subject)?;
                self.set_body(id, &body, &definition.name)?;
            }
            _ => return Err(sort_error(definition.name.span, "a measure is defined by cases")),
        }
        let open = &mut self.all.open[position];
        open.lengths = std::mem::take(&mut self.lengths);
        open.untyped = std::mem::take(&mut self.untyped);
        if open.earliest == position { self.finish_group(position, mark) } else { Ok(()) }
    }

    /// Opens the definition, with a body that only says what its type is.
    fn begin(&mut self, index: usize, definition: &Definition, subject: &Term) -> Result<Id> {
        let Word { text: name, span } = definition.name.clone();
        let (domain, result) = (subject.ty.clone(), self.fresh());
        let crate::logic::TermKind::Var(subject) = (*subject.kind).clone() else {
            return Err(Failure::Reported);
        };
        let (position, own) = (self.all.open.len(), subject.clone());
        self.recursion =
            Some(Recursion { position, subject: own, matched: vec![], members: vec![] });
        let (id, meaning) = if definition.keyword == Keyword::Measure {
            if !definition.params.is_empty() {
                return Err(sort_error(
                    span,
                    format!("the measure `{name}` cannot have parameters"),
                ));
            }
            let id = MeasureId(self.all.specs.measures.len() as u32);
            let body = Term::var(subject.clone(), result);
            self.all.specs.measures.push(Measure {
                name: name.clone(),
                span,
                subject,
                domain,
                body,
            });
            (Id::Measure(id), Meaning::Measure(id))
        } else {
            let id = RelationId(self.all.specs.relations.len() as u32);
            let params = self.bind_relations(&self.parameters(definition))?;
            let kind = RelationKind::Defined(id, params.clone());
            let relation = Relation::new(kind, domain.clone(), result.clone());
            self.all.specs.relations.push(RelationDef {
                name: name.clone(),
                span,
                params: params.clone(),
                subject,
                domain,
                body: Set::new(SetKind::Empty, result, definition.keyword == Keyword::Bag),
                closure_of: None,
                bind_columns: None,
            });
            (Id::Relation(id), Meaning::Relation(Template { params, ..Template::plain(relation) }))
        };
        self.all.states[index] = State::Open(position);
        self.all.open.push(Open {
            name,
            id,
            meaning,
            earliest: position,
            on_whole: Vec::new(),
            is_descending: true,
            declaration: index,
            lengths: Vec::new(),
            untyped: Vec::new(),
        });
        Ok(id)
    }

    /// The test and the result of each case, and a value that none matches.
    fn cases<T>(
        &mut self,
        cases: &[(Pattern, Expr)],
        subject: &Term,
        mut result: impl FnMut(&mut Self, &Expr) -> Result<T>,
    ) -> Result<(Guarded<T>, Option<String>)> {
        // Every pattern comes first, so that the bodies know the subject's type.
        let mut ways = Vec::new();
        for (pattern, body) in cases {
            if ways.last().is_some_and(|(way, _): &(Match, _)| way.tests.is_empty()) {
                let message = "this case is never reached: the one before it matches every value";
                let warning = Diagnostic::warning(codes::CASES, pattern.span, message)
                    .with_note("a name that is not a constructor in scope is a variable");
                self.all.diagnostics.push(warning);
            }
            ways.extend(self.matches(pattern, subject)?.into_iter().map(|way| (way, body)));
            check_width(ways.len(), pattern.span, "cases before it")?;
        }
        let missing = coverage::missing(self.all.program, ways.iter().map(|(way, _)| &way.shape));
        let mut compiled = Vec::new();
        for (way, body) in ways {
            self.locals = way.bindings.into_iter().map(|(word, term)| (word.text, term)).collect();
            self.recursion.iter_mut().for_each(|recursion| recursion.matched = way.matched.clone());
            compiled.push((Term::all(way.tests), result(self, body)?));
        }
        Ok((compiled, missing))
    }

    fn measure_cases(
        &mut self,
        id: MeasureId,
        name: &Word,
        cases: &[(Pattern, Expr)],
        subject: &Term,
    ) -> Result<Term> {
        let ty = self.all.specs.measure(id).body.ty.clone();
        let role = format!("elsewhere `{}` gives", name.text);
        let (mut cases, missing) =
            self.cases(cases, subject, |this, body| this.typed(body, &ty, &role))?;
        let (Some((_, last)), None) = (cases.pop(), &missing) else {
            let missing = missing.unwrap_or_default();
            let message = format!("the measure `{}` has no case for `{missing}`", name.text);
            return Err(Diagnostic::error(codes::CASES, name.span, message).into());
        };
        let body = cases.into_iter().rfold(last, |rest, (test, result)| test.choose(result, rest));
        self.check_closed(Node::Term(&body), name)?;
        Ok(body)
    }

    fn relation_cases(
        &mut self,
        id: RelationId,
        name: &Word,
        cases: &[(Pattern, Expr)],
        subject: &Term,
    ) -> Result<Set> {
        let row = self.all.specs.relation(id).body.row.clone();
        let (mut cases, missing) = self.cases(cases, subject, |this, body| {
            let set = this.set(body)?;
            this.expect_rows((name.span, &row), (body.span, &set.row))?;
            Ok(if *set.kind == SetKind::Empty { Set::empty(row.clone()) } else { set })
        })?;
        let last = cases.pop_if(|_| missing.is_none()).map_or(Set::empty(row), |case| case.1);
        Ok(cases.into_iter().rfold(last, |rest, (test, set)| choose_set(test, set, rest)))
    }

    fn set_body(&mut self, id: RelationId, body: &Set, name: &Word) -> Result<()> {
        self.check_closed(Node::Set(body), name)?;
        let own = &mut self.all.specs.relations[id.0 as usize].body;
        let mut body = if own.is_bag { counted(body) } else { body.clone() };
        if body.is_bag != own.is_bag {
            let none = Set::empty(own.row.clone());
            body = Set::new(
                SetKind::Binary(SetOperator::Union, body, none),
                own.row.clone(),
                own.is_bag,
            );
        }
        own.kind = body.kind;
        Ok(())
    }

    fn finish_group(&mut self, first: usize, mark: Mark) -> Result<()> {
        check_cycles(&self.all.open[first..], first)?;
        for position in first..self.all.open.len() {
            let open = &mut self.all.open[position];
            self.lengths.append(&mut open.lengths);
            self.untyped.append(&mut open.untyped);
            if let Id::Measure(id) = open.id {
                self.check_measure_type(id)?;
            }
        }
        self.settle()?;
        let solution = Substitution { types: self.all.unifier.finish(mark), ..Default::default() };
        let group = self.all.open.split_off(first);
        let mut relations = Vec::new();
        for open in &group {
            match open.id {
                Id::Relation(id) => {
                    let def = &mut self.all.specs.relations[id.0 as usize];
                    def.params = def.params.iter().map(|param| solution.relation(param)).collect();
                    def.domain = def.domain.substitute(&solution.types);
                    def.body = solution.set(&def.body);
                    relations.push(id);
                }
                Id::Measure(id) => {
                    let measure = &mut self.all.specs.measures[id.0 as usize];
                    measure.domain = measure.domain.substitute(&solution.types);
                    measure.body = solution.term(&measure.body);
                }
            }
        }
        if group.iter().all(|open| open.is_descending) {
            self.all.descending.extend(&relations);
            bind::add_equations(&mut self.all.specs, &relations);
        }
        for open in &group {
            let own = match &open.meaning {
                Meaning::Relation(template) => Meaning::Relation(template.substitute(&solution)),
                other => other.clone(),
            };
            let is_alone = group.len() == 1 && self.site.unit.is_some();
            let known = is_alone.then(|| self.already_defined(open.id, &own)).flatten();
            self.all.settled.extend(known.is_none().then(|| own.clone()));
            self.all.states[open.declaration] = State::Done(known.unwrap_or(own));
        }
        Ok(())
    }

    fn check_measure_type(&mut self, id: MeasureId) -> Result<()> {
        let measure = self.all.specs.measure(id);
        let ty = &measure.body.ty;
        if self.all.unifier.unify(ty, &Type::int()) || self.all.unifier.unify(ty, &Type::bool()) {
            return Ok(());
        }
        let [shown] = self.show([ty]);
        let message =
            format!("the measure `{}` gives `{shown}`, not `int` or `bool`", measure.name);
        Err(sort_error(measure.span, message))
    }
}
