//! The rules for patterns, `match` and `try`.

use std::collections::BTreeSet;

use catalyst_frontend::core::{
    Case, Expr, Language, Literal, Pattern, PatternKind, Type, TypeId, VarId,
};
use catalyst_specs::logic::{Comparison, Term, TermKind};
use catalyst_syntax::Span;

use super::expr::length;
use super::path::End;
use super::value::{Env, Value};
use super::{Checker, SOFT_LIMIT, Then};
use crate::Reason;
use crate::exhaustive::{are_disjoint, missing_case};

/// An or-pattern with more alternatives shares one run of its body among them.
const MOST_ALTERNATIVES: usize = 8;

/// One way for a pattern to match. Those of one pattern exclude each other.
#[derive(Clone)]
struct Way<'a> {
    condition: Term,
    bindings: Vec<(VarId, Value<'a>)>,
}

impl<'a> Checker<'a> {
    pub(super) fn matching(
        &mut self,
        whole: &'a Expr,
        scrutinee: &'a Expr,
        cases: &'a [Case],
        handlers: &'a [Case],
        env: &Env<'a>,
        then: Then<'_, 'a>,
    ) {
        let (start, mark) = (self.path.clone(), self.accesses.len());
        let raises = self.mark_raises();
        let value = self.eval(scrutinee, env);
        let sources = if handlers.is_empty() { Vec::new() } else { self.sources(raises, handlers) };
        let written =
            if handlers.is_empty() { Default::default() } else { self.written_since(mark, &start) };
        if let Some(value) = value {
            self.demand_stability(cases, env);
            let unmatched = self.cases(&value, cases.iter(), env, then);
            let unguarded: Vec<&Pattern> = cases
                .iter()
                .filter(|case| case.guard.is_none())
                .map(|case| &case.pattern)
                .collect();
            self.demand_match(&unguarded, unmatched.negated(), whole.span, env);
        }
        let (blind, informed): (Vec<_>, Vec<_>) =
            handlers.iter().zip(sources).partition(|(_, sources)| sources.is_empty());
        for (handler, sources) in informed {
            self.handle(handler, sources, env, then);
        }
        if !blind.is_empty() {
            // The body may have raised at any point, so nothing that it did or learnt is known.
            self.path = start;
            self.forget(written);
            let exception = Value::Term(self.fresh("exception", &Type::named(TypeId::EXN)));
            self.cases(&exception, blind.iter().map(|(handler, _)| *handler), env, then);
        }
    }

    /// Runs a handler of one exception from the places where that is raised.
    fn handle(
        &mut self,
        handler: &'a Case,
        sources: Vec<End<'a>>,
        env: &Env<'a>,
        then: Then<'_, 'a>,
    ) {
        let PatternKind::Construct(_, parts) = &handler.pattern.kind else { return };
        let ty = sources[0].1.ty();
        let Some(args) = self.join(sources, &ty) else { return };
        let ways = self.components(parts, &args, env);
        let (way, mut env) = (self.merged(ways), env.clone());
        self.take(way, &mut env);
        self.flow(&handler.body, &env, then);
    }

    /// `let pattern = value`. There is no result if it cannot match.
    pub(super) fn destructure(
        &mut self,
        pattern: &'a Pattern,
        value: Value<'a>,
        env: &mut Env<'a>,
    ) -> Option<()> {
        let ways = self.ways(pattern, &value, env);
        let way = self.merged(ways);
        if way.condition.as_bool() != Some(true) {
            self.demand_match(&[pattern], way.condition.clone(), pattern.span, env);
        }
        (way.condition.as_bool() != Some(false)).then_some(())?;
        self.take(way, env);
        Some(())
    }

    /// T-Match: a case knows that it matched and that the earlier ones did not. Gives the
    /// condition, on the path that this leaves, under which none did.
    fn cases(
        &mut self,
        value: &Value<'a>,
        cases: impl Iterator<Item = &'a Case>,
        env: &Env<'a>,
        then: Then<'_, 'a>,
    ) -> Term {
        let mut earlier: Vec<(&Pattern, Term)> = Vec::new();
        let (mut read, mut written) = (BTreeSet::new(), BTreeSet::new());
        for case in cases {
            let mark = self.accesses.len();
            let ways = self.ways(&case.pattern, value, env);
            read.extend(self.accesses[mark..].iter().map(|(cell, _)| *cell));
            let matches = Term::any(ways.iter().map(|way| way.condition.clone()));
            let before = self.path.clone();
            let overlapping =
                earlier.iter().filter(|(pattern, _)| !are_disjoint(pattern, &case.pattern));
            let is_reached = Term::all(overlapping.map(|(_, missed)| missed.clone()));
            let mut falling = Vec::new();
            for way in ways {
                if Term::all([is_reached.clone(), way.condition.clone()]).as_bool() == Some(false) {
                    continue;
                }
                self.path = before.clone();
                self.assume(is_reached.clone());
                let mut env = env.clone();
                self.take(way, &mut env);
                if let Some(guard) = &case.guard {
                    let mark = self.accesses.len();
                    let test = self.eval_term(guard, &env);
                    written.extend(self.written_since(mark, &before));
                    let Some(test) = test else { continue };
                    self.aside(|checker| {
                        checker.assume(test.negated());
                        falling.push((checker.path.clone(), Value::unit()));
                    });
                    self.assume(test);
                }
                self.flow(&case.body, &env, then);
            }
            self.path = before;
            if case.guard.is_none() {
                earlier.push((&case.pattern, matches.negated()));
            } else {
                self.assume(Term::all([is_reached, matches]).negated());
                falling.push((self.path.clone(), Value::unit()));
                self.join(falling, &Type::unit());
            }
        }
        // Whether a pattern sees what a guard wrote depends on how the match is compiled.
        read.intersection(&written).for_each(|cell| self.untrack_cell(*cell));
        Term::all(earlier.into_iter().map(|(_, missed)| missed))
    }

    /// Coverage shows that a match cannot fail only if its value stays as it is.
    fn demand_stability(&mut self, cases: &[Case], env: &Env<'a>) {
        if env.frame.language == Language::OCaml
            && self.is_demanded(&env.frame, &Reason::MatchFailure { missing: String::new() })
            && let Some(span) = self.index.disturbance(cases)
        {
            let uses = "code within a match that may change a part which its cases test".into();
            self.demand(&env.frame, Reason::Unsupported { uses }, span, Term::bool(false));
        }
    }

    fn demand_match(&mut self, patterns: &[&Pattern], matches: Term, span: Span, env: &Env<'a>) {
        if self.is_demanded(&env.frame, &Reason::MatchFailure { missing: String::new() })
            && let Some(missing) = missing_case(self.program, env.frame.language, patterns)
        {
            self.demand(&env.frame, Reason::MatchFailure { missing }, span, matches);
        }
    }

    fn take(&mut self, way: Way<'a>, env: &mut Env<'a>) {
        self.assume(way.condition);
        way.bindings.into_iter().for_each(|(var, value)| self.bind(var, value, env));
    }

    fn ways(&mut self, pattern: &'a Pattern, value: &Value<'a>, env: &Env<'a>) -> Vec<Way<'a>> {
        let test = |condition: Term| vec![Way { condition, bindings: Vec::new() }];
        match &pattern.kind {
            PatternKind::Any => test(Term::bool(true)),
            PatternKind::Bind(var, inner) => {
                let mut ways = self.ways(inner, value, env);
                ways.iter_mut().for_each(|way| way.bindings.push((*var, value.clone())));
                ways
            }
            // `0.` matches `-0.` too, and so is not the logic's equality.
            PatternKind::Literal(Literal::Float(_)) => test(self.fresh("matches", &Type::bool())),
            PatternKind::Literal(literal) => {
                let term = self.reify(value);
                test(match (literal, &*term.kind) {
                    (_, TermKind::Literal(own)) => Term::bool(own == literal),
                    (Literal::Bool(true), _) if term.ty.is(TypeId::BOOL) => term,
                    (Literal::Bool(false), _) if term.ty.is(TypeId::BOOL) => term.negated(),
                    _ => term.equals(&Term::new(
                        TermKind::Literal(literal.clone()),
                        env.ty(&pattern.ty),
                    )),
                })
            }
            PatternKind::Range(first, last) => {
                let term = self.reify(value);
                let char = |code: u8| {
                    Term::new(TermKind::Literal(Literal::Char(code)), Type::named(TypeId::CHAR))
                };
                let (low, high) = (char(*first.min(last)), char(*first.max(last)));
                test(Term::all([
                    low.compare(Comparison::LessEqual, &term),
                    term.compare(Comparison::LessEqual, &high),
                ]))
            }
            PatternKind::Tuple(parts) => self.components(parts, value, env),
            PatternKind::Construct(id, parts) => {
                let is_built = match value {
                    Value::Record(record) => Term::bool(record.constructor == *id),
                    Value::Term(term) if self.is_data(&term.ty, *id) => {
                        match self.program.constructors_of(&term.ty) {
                            [_] => Term::bool(true),
                            _ => term.built_by(*id),
                        }
                    }
                    _ => self.fresh("matches", &Type::bool()),
                };
                self.product(is_built, parts, env, |checker, index, ty| {
                    Value::Term(checker.read_field(value, *id, index, ty))
                })
            }
            PatternKind::Array(parts) => {
                let has_length = length(&self.reify(value)).equals(&Term::int(parts.len() as i128));
                self.product(has_length, parts, env, |checker, _, ty| {
                    Value::Term(checker.fresh("element", ty))
                })
            }
            PatternKind::Lazy(inner) => {
                self.may_raise_anything();
                let forced = Value::Term(self.fresh("forced", &env.ty(&inner.ty)));
                self.ways(inner, &forced, env)
            }
            PatternKind::Or(alternatives) => self.alternatives(alternatives, value, env),
        }
    }

    fn components(
        &mut self,
        parts: &'a [Pattern],
        tuple: &Value<'a>,
        env: &Env<'a>,
    ) -> Vec<Way<'a>> {
        self.product(Term::bool(true), parts, env, |checker, index, ty| {
            tuple.component(index, ty).unwrap_or_else(|| Value::Term(checker.fresh("part", ty)))
        })
    }

    fn alternatives(
        &mut self,
        patterns: &'a [Pattern],
        value: &Value<'a>,
        env: &Env<'a>,
    ) -> Vec<Way<'a>> {
        let each: Vec<Vec<Way>> =
            patterns.iter().map(|pattern| self.ways(pattern, value, env)).collect();
        let count = each.iter().map(Vec::len).sum::<usize>();
        let binds = each.iter().flatten().any(|way| !way.bindings.is_empty());
        if !binds || count > MOST_ALTERNATIVES || self.steps > SOFT_LIMIT {
            return vec![self.merged(each.concat())];
        }
        let mut ways = Vec::new();
        for (position, own) in each.iter().enumerate() {
            let overlapping =
                (0..position).filter(|other| !are_disjoint(&patterns[*other], &patterns[position]));
            let is_first = Term::all(
                overlapping.flat_map(|other| &each[other]).map(|way| way.condition.negated()),
            );
            ways.extend(own.iter().map(|way| Way {
                condition: Term::all([is_first.clone(), way.condition.clone()]),
                bindings: way.bindings.clone(),
            }));
        }
        ways
    }

    /// Matches the parts of a value, given the test of its outermost shape.
    fn product(
        &mut self,
        condition: Term,
        parts: &'a [Pattern],
        env: &Env<'a>,
        mut part_of: impl FnMut(&mut Self, usize, &Type) -> Value<'a>,
    ) -> Vec<Way<'a>> {
        let mut ways = vec![Way { condition, bindings: Vec::new() }];
        for (index, pattern) in
            parts.iter().enumerate().filter(|(_, part)| !matches!(part.kind, PatternKind::Any))
        {
            let part = part_of(self, index, &env.ty(&pattern.ty));
            let mut inner = self.ways(pattern, &part, env);
            if ways.len() * inner.len() > MOST_ALTERNATIVES {
                inner = vec![self.merged(inner)];
            }
            let both = |first: &Way<'a>, second: &Way<'a>| Way {
                condition: Term::all([first.condition.clone(), second.condition.clone()]),
                bindings: [&first.bindings[..], &second.bindings[..]].concat(),
            };
            ways = ways
                .iter()
                .flat_map(|first| inner.iter().map(move |second| both(first, second)))
                .collect();
        }
        ways
    }

    /// One way for several, in which each variable has its value in the first that matches.
    fn merged(&mut self, mut ways: Vec<Way<'a>>) -> Way<'a> {
        let condition = Term::any(ways.iter().map(|way| way.condition.clone()));
        let mut bindings = ways.pop().map_or(Vec::new(), |last| last.bindings);
        for way in ways.iter().rev() {
            for (var, later) in &mut bindings {
                if let Some((_, own)) =
                    way.bindings.iter().find(|(bound, own)| bound == var && !own.is(later))
                {
                    *later = Value::Term(way.condition.choose(self.reify(own), self.reify(later)));
                }
            }
        }
        Way { condition, bindings }
    }
}
