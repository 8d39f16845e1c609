//! The order in which a clause's parts run, and so the index that each atom uses.
//!
//! Atoms, negations and matches against constructors may run early, since they only narrow the
//! search. Anything that calls a function waits for all that comes before it in the source, so a
//! guard always protects the calls after it.
//!
//! Among atoms, the next is the one that is expected to give the fewest rows. At load time nothing
//! is known of the tables, so a join with a choice is planned again as they grow.

use std::sync::Arc;

use super::normal::{Clause, Operand, Part, is_ground};
use crate::definitions::Definitions;
use crate::ir::{Atom, Expr, Pattern, RelationId, Slot};
use crate::stack::deeper;
use crate::value::Value;

/// How many rows a probe of a relation on some columns is expected to give.
pub type Fanout<'f> = &'f dyn Fn(RelationId, Source, u64) -> usize;

/// One way to run a clause.
pub struct Join {
    /// Whether the first step reads the last round's rows. If not, the join runs just once.
    pub recursive: bool,
    pub steps: Vec<Step>,
    pub head: Atom,
    pub frame: usize,
    pub captured: Vec<(Slot, Value)>,
    /// Present if the atoms could run in another order.
    variant: Option<Variant>,
}

#[derive(Clone)]
struct Variant {
    clause: Arc<Clause>,
    /// The atom that reads the last round's rows.
    delta: Option<usize>,
    /// The atoms that read `Source::Old`.
    old: Vec<usize>,
}

pub enum Step {
    Scan(Scan),
    Absent { relation: RelationId, source: Source, key: u64, values: Vec<Operand> },
    Match(Expr, Pattern),
}

pub struct Scan {
    pub relation: RelationId,
    pub source: Source,
    pub width: usize,
    /// The columns that are looked up, and their values.
    pub key: u64,
    pub values: Vec<Operand>,
    pub binds: Vec<(usize, Slot)>,
    /// Columns that are compared after the binds.
    pub checks: Vec<(usize, Operand)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    All,
    /// All but the last round's rows.
    Old,
    /// A top-level relation that a rule set reads.
    Outer,
    /// The facts of the rule set in this slot.
    Set(Slot),
}

impl Join {
    /// The semi-naive variants: one for each atom of the clause's own stratum, or else just one.
    pub fn variants(
        defs: &Definitions,
        clause: &Arc<Clause>,
        in_stratum: impl Fn(RelationId) -> bool,
    ) -> Vec<Join> {
        let is_recursive = |at: &usize| match clause.parts[*at] {
            Part::Atom { relation, set: None, .. } => in_stratum(relation),
            _ => false,
        };
        let recursive: Vec<_> = (0..clause.parts.len()).filter(is_recursive).collect();
        let plan = |delta: Option<usize>, old: &[usize]| {
            let mut planner = Planner::new(defs, clause, old, &unknown_fanout);
            let join = planner.plan(delta);
            let variant = || Variant { clause: clause.clone(), delta, old: old.to_vec() };
            Join { variant: planner.had_choice.then(variant), ..join }
        };
        if recursive.is_empty() {
            return vec![plan(None, &[])];
        }
        recursive.iter().enumerate().map(|(n, at)| plan(Some(*at), &recursive[..n])).collect()
    }

    /// A join over finished tables that binds every variable, the anonymous ones too.
    pub fn witnessing(defs: &Definitions, clause: &Clause, fanout: Fanout<'_>) -> Join {
        let mut planner = Planner::new(defs, clause, &[], fanout);
        planner.uses.fill(2);
        planner.plan(None)
    }

    pub fn has_choice(&self) -> bool {
        self.variant.is_some()
    }

    /// The same join, in the order that suits tables with these fanouts.
    pub fn replanned(&self, defs: &Definitions, fanout: Fanout<'_>) -> Option<Join> {
        let Variant { clause, delta, old } = self.variant.as_ref()?;
        let join = Planner::new(defs, clause, old, fanout).plan(*delta);
        Some(Join { captured: self.captured.clone(), ..join })
    }
}

fn unknown_fanout(_: RelationId, _: Source, key: u64) -> usize {
    if key == 0 { usize::MAX } else { 1 }
}

struct Planner<'c> {
    defs: &'c Definitions,
    clause: &'c Clause,
    old: &'c [usize],
    fanout: Fanout<'c>,
    had_choice: bool,
    uses: Vec<usize>,
    bound: Vec<bool>,
    /// The parts still to place, in the order of the source.
    waiting: Vec<usize>,
    steps: Vec<Step>,
}

impl<'c> Planner<'c> {
    fn new(
        defs: &'c Definitions,
        clause: &'c Clause,
        old: &'c [usize],
        fanout: Fanout<'c>,
    ) -> Self {
        let mut uses = vec![0; clause.given.len()];
        clause.rule.head.args.iter().for_each(|arg| arg.each_variable(|slot| uses[slot] += 1));
        for part in &clause.parts {
            match part {
                Part::Atom { args, .. } | Part::Absent { args, .. } => {
                    slots(args).for_each(|slot| uses[slot] += 1);
                }
                Part::Unify(a, b) => {
                    [a, b].iter().for_each(|it| it.each_variable(|slot| uses[slot] += 1))
                }
            }
        }
        let (bound, waiting) = (clause.given.clone(), (0..clause.parts.len()).collect());
        Self { defs, clause, old, fanout, had_choice: false, uses, bound, waiting, steps: vec![] }
    }

    fn plan(&mut self, delta: Option<usize>) -> Join {
        if let Some(at) = delta {
            self.place(at, true);
        }
        while let Some(&first) = self.waiting.first() {
            let filter = self.waiting.iter().copied().find(|at| self.is_filter(*at, *at == first));
            let next = filter.unwrap_or_else(|| self.narrowest(first));
            self.place(next, false);
        }
        let (head, frame) = (self.clause.rule.head.clone(), self.bound.len());
        let (recursive, steps) = (delta.is_some(), std::mem::take(&mut self.steps));
        Join { recursive, steps, head, frame, captured: vec![], variant: None }
    }

    /// The first waiting atom, or a later one that the bound variables narrow down more.
    fn narrowest(&mut self, first: usize) -> usize {
        let later = self.waiting[1..].iter().copied().filter(|at| self.can_run_early(*at));
        let candidates: Vec<_> = std::iter::once(first).chain(later).collect();
        if candidates.len() == 1 {
            return first;
        }
        self.had_choice = true;
        let rows = |at: &usize| match &self.clause.parts[*at] {
            Part::Atom { relation, args, set: None } => {
                let known = (0..).zip(args).filter(|(_, arg)| self.is_known(arg));
                let key = known.fold(0, |key, (column, _)| key | 1 << column);
                (self.fanout)(*relation, self.source(*relation, *at), key)
            }
            _ => 1,
        };
        candidates.into_iter().min_by_key(rows).unwrap_or(first)
    }

    fn is_known(&self, arg: &Operand) -> bool {
        !matches!(arg, Operand::Slot(slot) if !self.bound[*slot])
    }

    /// Whether the part can run now, and gives at most one answer.
    fn is_filter(&self, at: usize, is_first: bool) -> bool {
        match &self.clause.parts[at] {
            Part::Atom { args, set, .. } => slots(args).chain(*set).all(|slot| self.bound[slot]),
            Part::Absent { args, .. } => slots(args).all(|slot| self.bound[slot]),
            Part::Unify(a, b) => {
                let has_value = || is_ground(a, &self.bound) || is_ground(b, &self.bound);
                is_first || a.is_data() && b.is_data() && has_value()
            }
        }
    }

    /// An atom must share a variable with what has run. It must not guess what a call will give,
    /// since the call would then run once for each guess.
    fn can_run_early(&self, at: usize) -> bool {
        let Part::Atom { args, set, .. } = &self.clause.parts[at] else { return false };
        set.is_none_or(|slot| self.bound[slot])
            && slots(args).any(|slot| self.bound[slot])
            && slots(args).all(|slot| self.bound[slot] || !self.clause.computed.contains(&slot))
    }

    fn place(&mut self, at: usize, is_delta: bool) {
        self.waiting.retain(|other| *other != at);
        let step = match &self.clause.parts[at] {
            Part::Atom { relation, args, set } => {
                let source = set.map_or_else(|| self.source(*relation, at), Source::Set);
                Step::Scan(self.scan(*relation, args, source, is_delta))
            }
            Part::Absent { relation, key, args } => {
                let (relation, source) = (*relation, self.source(*relation, at));
                Step::Absent { relation, source, key: *key, values: args.clone() }
            }
            Part::Unify(a, b) => {
                let (value, pattern) = if is_ground(a, &self.bound) { (a, b) } else { (b, a) };
                Step::Match(value.clone(), self.pattern(pattern))
            }
        };
        self.steps.push(step);
    }

    fn source(&self, relation: RelationId, at: usize) -> Source {
        let in_sets = |id: RelationId| self.defs.relations[id].is_in_sets();
        if in_sets(relation) != in_sets(self.clause.rule.head.relation) {
            Source::Outer
        } else if self.old.contains(&at) {
            Source::Old
        } else {
            Source::All
        }
    }

    fn scan(
        &mut self,
        relation: RelationId,
        args: &[Operand],
        source: Source,
        is_delta: bool,
    ) -> Scan {
        let known: Vec<bool> = args.iter().map(|arg| self.is_known(arg)).collect();
        // An index is not worth building for the one probe that the first step would make.
        let read_once = self.steps.is_empty() && source == Source::All && known.contains(&false);
        let (values, binds, checks) = (vec![], vec![], vec![]);
        let mut scan = Scan { relation, source, width: args.len(), key: 0, values, binds, checks };
        for (column, arg) in args.iter().enumerate() {
            match *arg {
                _ if known[column] && !is_delta && !read_once => {
                    scan.key |= 1 << column;
                    scan.values.push(*arg);
                }
                Operand::Slot(slot) if !self.bound[slot] => {
                    self.bound[slot] = true;
                    if self.uses[slot] > 1 {
                        scan.binds.push((column, slot));
                    }
                }
                _ => scan.checks.push((column, *arg)),
            }
        }
        scan
    }

    fn pattern(&mut self, expr: &Expr) -> Pattern {
        match expr {
            Expr::Variable(slot) if !self.bound[*slot] => {
                self.bound[*slot] = true;
                Pattern::Bind(*slot)
            }
            Expr::Construct(symbol, args) => deeper(|| {
                Pattern::Construct(*symbol, args.iter().map(|it| self.pattern(it)).collect())
            }),
            _ => Pattern::Equal(expr.clone()),
        }
    }
}

fn slots(args: &[Operand]) -> impl Iterator<Item = Slot> {
    args.iter().filter_map(|arg| if let Operand::Slot(slot) = arg { Some(*slot) } else { None })
}
