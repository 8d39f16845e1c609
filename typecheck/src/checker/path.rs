//! What is known on the current path, and how paths part and meet.

use std::collections::BTreeMap;
use std::rc::Rc;

use catalyst_frontend::core::{Expr, Language, Type, VarId};
use catalyst_specs::logic::Term;

use super::cells::CellId;
use super::value::{Callee, Env, Value};
use super::{Checker, Then};
use crate::{Context, Fact, UnknownId};

/// Of more functions than this from one conditional, the checker loses sight.
const MOST_FUNCTIONS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Path {
    pub fact: Option<usize>,
    /// The contents of the tracked cells.
    pub store: Rc<BTreeMap<CellId, Term>>,
}

/// Where a branch ended, and with what.
pub(super) type End<'a> = (Path, Value<'a>);

impl Path {
    pub fn is(&self, other: &Path) -> bool {
        self.fact == other.fact && Rc::ptr_eq(&self.store, &other.store)
    }
}

impl Fact {
    pub(super) fn plain(formula: Term) -> Fact {
        Fact { parent: None, formula, callees: Vec::new(), unknowns: Vec::new() }
    }

    /// One fact made of several, with `connect` over their formulas.
    pub(super) fn merge(facts: Vec<Fact>, connect: fn(Vec<Term>) -> Term) -> Fact {
        let mut merged =
            Fact::plain(connect(facts.iter().map(|fact| fact.formula.clone()).collect()));
        for fact in facts {
            merged.callees.extend(fact.callees);
            merged.unknowns.extend(fact.unknowns);
        }
        merged.callees.sort();
        merged.callees.dedup();
        merged
    }
}

impl<'a> Checker<'a> {
    pub(super) fn context(&self) -> Context {
        Context { fact: self.path.fact, globals: self.out.globals.len(), callers: None }
    }

    pub(super) fn assume(&mut self, formula: Term) {
        self.add_fact(Fact::plain(formula));
    }

    pub(super) fn assume_unknown(&mut self, unknown: UnknownId, args: &[Term]) {
        self.add_fact(Fact { unknowns: vec![unknown], ..Fact::plain(unknown.apply(args)) });
    }

    /// Notes that the path went through a call, for the message if a proof fails.
    pub(super) fn note_callee(&mut self, callee: VarId) {
        self.add_fact(Fact { callees: vec![callee], ..Fact::plain(Term::bool(true)) });
    }

    pub(super) fn add_fact(&mut self, fact: Fact) {
        if fact.formula.as_bool() != Some(true) || !fact.callees.is_empty() {
            self.out.facts.push(Fact { parent: self.path.fact, ..fact });
            self.path.fact = Some(self.out.facts.len() - 1);
        }
    }

    /// Everything learnt since `start`, which is an ancestor of the current node.
    pub(super) fn facts_since(&self, start: Option<usize>) -> Fact {
        let path = std::iter::successors(self.path.fact, |id| self.out.facts[*id].parent);
        let mut facts: Vec<Fact> =
            path.take_while(|id| Some(*id) != start).map(|id| self.out.facts[id].clone()).collect();
        facts.reverse();
        Fact::merge(facts, Term::all)
    }

    /// Runs something that branches, and goes on from where its branches meet.
    pub(super) fn joined(
        &mut self,
        ty: &Type,
        action: impl FnOnce(&mut Self, Then<'_, 'a>),
    ) -> Option<Value<'a>> {
        let mut ends = Vec::new();
        action(self, &mut |checker, value, _| ends.push((checker.path.clone(), value)));
        self.join(ends, ty)
    }

    /// Goes on from any of these ends. There is nowhere to go if there is none.
    pub(super) fn join(&mut self, mut ends: Vec<End<'a>>, ty: &Type) -> Option<Value<'a>> {
        if ends.len() <= 1 {
            let (path, value) = ends.pop()?;
            self.path = path;
            return Some(value);
        }
        let mut equations = vec![Vec::new(); ends.len()];
        let value = if ends.iter().all(|(_, value)| value.is(&ends[0].1)) {
            ends[0].1.clone()
        } else if ty.as_arrow().is_some() && ends.len() <= MOST_FUNCTIONS {
            let branch = self.fresh("branch", &Type::int());
            let choices = (0..)
                .zip(&ends)
                .map(|(position, (_, value))| (branch.equals(&Term::int(position)), value.clone()));
            let choices: Vec<(Term, Value)> = choices.collect();
            equations
                .iter_mut()
                .zip(&choices)
                .for_each(|(list, (condition, _))| list.push(condition.clone()));
            Value::closure(Callee::OneOf(choices), ty.clone())
        } else {
            let result = self.fresh("result", ty);
            for ((path, value), equations) in ends.iter().zip(&mut equations) {
                self.path = path.clone();
                equations.push(result.equals(&self.reify(value)));
            }
            Value::Term(result)
        };
        let store = self.join_stores(&ends, &mut equations);
        let leaves = ends
            .iter()
            .zip(equations)
            .map(|((path, _), equations)| (path.fact, Term::all(equations)));
        let (fork, either) = self.disjunction(leaves.collect());
        self.path = Path { fact: fork, store };
        self.add_fact(either);
        Some(value)
    }

    fn join_stores(
        &mut self,
        ends: &[End<'a>],
        equations: &mut [Vec<Term>],
    ) -> Rc<BTreeMap<CellId, Term>> {
        let first = &ends[0].0.store;
        if ends.iter().all(|(path, _)| Rc::ptr_eq(&path.store, first)) {
            return first.clone();
        }
        let mut store = BTreeMap::new();
        for (cell, content) in first.iter() {
            let contents: Option<Vec<&Term>> =
                ends.iter().map(|(path, _)| path.store.get(cell)).collect();
            let Some(contents) = contents else { continue };
            if contents.iter().all(|other| *other == content) {
                store.insert(*cell, content.clone());
                continue;
            }
            let merged = self.fresh_content(*cell);
            equations
                .iter_mut()
                .zip(contents)
                .for_each(|(list, content)| list.push(merged.equals(content)));
            store.insert(*cell, merged);
        }
        Rc::new(store)
    }

    /// The fact that, from `start`, a path has reached one of these nodes and its formula holds.
    pub(super) fn reaches_one_of(
        &mut self,
        start: Option<usize>,
        leaves: Vec<(Option<usize>, Term)>,
    ) -> Fact {
        if leaves.is_empty() {
            return Fact::plain(Term::bool(false));
        }
        let (fork, either) = self.disjunction(leaves);
        self.aside(|checker| {
            checker.path.fact = fork;
            Fact::merge(vec![checker.facts_since(start), either], Term::all)
        })
    }

    /// The last node that the leaves share, and the fact that one of them was reached from it.
    /// Each node in between appears once, so a chain of `else if` stays linear.
    fn disjunction(&self, leaves: Vec<(Option<usize>, Term)>) -> (Option<usize>, Fact) {
        let mut pending: BTreeMap<Option<usize>, Vec<Fact>> = BTreeMap::new();
        for (node, formula) in leaves {
            pending.entry(node).or_default().push(Fact::plain(formula));
        }
        loop {
            let (node, below) = pending.pop_last().expect("there is a leaf");
            let either = Fact::merge(below, Term::any);
            let Some(id) = node.filter(|_| !pending.is_empty()) else { return (node, either) };
            let own = self.out.facts[id].clone();
            pending.entry(own.parent).or_default().push(Fact::merge(vec![own, either], Term::all));
        }
    }

    /// Evaluates operands. In OCaml their order is unspecified, so none sees another's facts.
    pub(super) fn operands(
        &mut self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        env: &Env<'a>,
    ) -> Option<Vec<Value<'a>>> {
        self.siblings(exprs, env.frame.language, |checker, expr| checker.eval(expr, env))
    }

    pub(super) fn siblings<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        language: Language,
        mut evaluate: impl FnMut(&mut Self, T) -> Option<Value<'a>>,
    ) -> Option<Vec<Value<'a>>> {
        if language == Language::Sml {
            return items.into_iter().map(|item| evaluate(self, item)).collect();
        }
        let (start, first_access) = (self.path.fact, self.accesses.len());
        let (mut values, mut learnt) = (Vec::new(), Vec::new());
        let (mut some_raise, mut some_write) = (false, false);
        for item in items {
            let (own_accesses, store) = (self.accesses.len(), self.path.store.clone());
            let own_raises = self.raises.len();
            let value = evaluate(self, item);
            let raises = self.raises.len() > own_raises;
            let writes = self.accesses[own_accesses..].iter().any(|(_, is_write)| *is_write);
            // At a raise, it is not known whether another operand has written its cells.
            if raises && some_write || writes && some_raise {
                self.may_raise_anything();
            }
            (some_raise, some_write) = (some_raise || raises, some_write || writes);
            if value.is_none() {
                self.path.store = store;
            } else if self.path.fact != start {
                learnt.push(self.path.fact);
            }
            self.untrack_races(first_access, own_accesses);
            self.path.fact = start;
            values.push(value);
        }
        let values = values.into_iter().collect::<Option<Vec<_>>>()?;
        let mut others = Vec::new();
        for end in learnt.iter().skip(1) {
            self.path.fact = *end;
            others.push(self.facts_since(start));
        }
        self.path.fact = learnt.first().copied().unwrap_or(start);
        others.into_iter().for_each(|fact| self.add_fact(fact));
        Some(values)
    }
}
