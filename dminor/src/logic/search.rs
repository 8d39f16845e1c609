//! The loop that asks the solver, finds the definitions that its model rests on, and adds them.

use std::rc::Rc;

use catalyst_smt::{Answer, Sort, Term, Unknown};
use rustc_hash::{FxHashMap, FxHashSet};

use super::collections::{Constructor, Fold, Site};
use super::simplify::simplify;
use super::support::Instance;
use crate::ast::DefId;
use crate::typing::{Checked, Checker, Context};
use crate::value::{Kind, Value};

/// Collections are split into cases only from this round on, since most proofs need no cases.
const FIRST_SPLITTING_ROUND: usize = 3;

/// How many models that the interpreter does not confirm are ruled out by name.
const MOST_REJECTED: usize = 12;

/// Bounds on a search. They are counts, so that a verdict does not depend on the machine.
#[derive(Clone, Copy)]
pub struct Effort {
    rounds: usize,
    instances: usize,
    seeks_witness: bool,
}

pub enum Outcome {
    Impossible,
    /// Values of the checker's subjects that its test confirmed.
    Witness(Vec<Value>),
    /// There is a model that breaks no definition.
    Possible,
    /// The bounds were reached.
    Unfinished,
    Unknown(Unknown),
}

/// The terms that have definitions, and the lemmas that have been added about each.
#[derive(Default)]
pub struct Triggers {
    pub(super) constructors: FxHashMap<Term, Constructor>,
    pub(super) unopened: FxHashMap<Term, Vec<Definition>>,
    /// How many unfoldings are under way.
    pub(super) unfolding: usize,
    /// Terms with guards that have been given a definition or a site.
    registered: FxHashSet<(Term, Term)>,
    pub(super) sites: FxHashMap<Term, Vec<Rc<Site>>>,
    /// Sites, with the terms that they have been instantiated for.
    pub(super) instantiated: FxHashSet<(usize, Term)>,
    pub(super) split: FxHashSet<Term>,
    /// Equations between values, with the kinds for which they have been spelled out.
    pub(super) equations: FxHashMap<Term, Vec<Kind>>,
    /// Guards with formulas. Those under `true` are about no term in particular.
    pub(super) lemmas: FxHashMap<Term, Vec<(Term, Term)>>,
}

#[derive(Clone)]
pub(super) enum Definition {
    Type(DefId, Term),
    /// The arguments are in the context.
    Call(DefId, Context),
}

impl Effort {
    pub const FULL: Effort = Effort { rounds: 120, instances: 1500, seeks_witness: true };
    /// For a question whose answer may well be no.
    pub const TRIAL: Effort = Effort { rounds: 14, instances: 300, seeks_witness: false };
    /// For one whose answer is nearly always no.
    pub const GLANCE: Effort = Effort { rounds: 6, instances: 100, seeks_witness: false };
    pub const SAMPLE: Effort = Effort { rounds: 60, instances: 400, seeks_witness: true };
}

impl Triggers {
    /// Nothing if the site is known.
    pub(super) fn add_site(&mut self, term: Term, fold: Fold, source: Term) -> Option<Rc<Site>> {
        self.registered.insert((term, fold.guard())).then(|| {
            let site = Rc::new(Site { id: self.registered.len(), term, fold, source });
            self.sites.entry(term).or_default().push(site.clone());
            site
        })
    }

    pub(super) fn is_first(&mut self, site: &Site, term: Term) -> bool {
        self.instantiated.insert((site.id, term))
    }

    fn add(&mut self, term: Term, guard: Term, definition: Definition) {
        if self.registered.insert((term, guard)) {
            self.unopened.entry(term).or_default().push(definition);
        }
    }
}

impl Checker<'_> {
    /// Whether `assumptions` can all hold.
    pub fn search(&mut self, assumptions: &[Term], effort: Effort) -> Checked<Outcome> {
        let mut assumptions = assumptions.to_vec();
        let (mut rejected, mut spent) = (0, 0);
        // Left alone, a model's values grow as fast as they are defined. These hold them still.
        let mut ends = Vec::new();
        let mut tried = FxHashSet::default();
        let mut outcome = Outcome::Unfinished;
        for round in 0..effort.rounds {
            if ends.is_empty() || self.ask(&[&assumptions[..], &ends].concat())? != Answer::Sat {
                ends.clear();
                match self.ask(&assumptions)? {
                    Answer::Sat => {}
                    Answer::Unsat if rejected == 0 => return Ok(Outcome::Impossible),
                    Answer::Unknown(why) if rejected == 0 => return Ok(Outcome::Unknown(why)),
                    _ => break,
                }
            }
            let may_split = round >= FIRST_SPLITTING_ROUND;
            let mut support = self.support(&assumptions, may_split)?;
            let instances = std::mem::take(&mut support.instances);
            let is_model = instances.is_empty();
            let mut candidates = Vec::new();
            if effort.seeks_witness && (is_model || may_split) {
                candidates = self.candidates(&support)?;
                ends.append(&mut support.ends);
            }
            let mut untried = candidates.iter().filter(|&values| tried.insert(values.clone()));
            if let Some(values) = untried.find(|values| (self.confirm)(values)) {
                return Ok(Outcome::Witness(simplify(values.clone(), self.confirm)));
            }
            if is_model {
                (outcome, rejected) = (Outcome::Possible, rejected + 1);
                let Some(values) = candidates.first().filter(|_| rejected <= MOST_REJECTED) else {
                    break;
                };
                assumptions.push(self.differs_from(values)?);
            }
            spent += instances.len();
            if spent > effort.instances {
                break;
            }
            instances.into_iter().try_for_each(|instance| self.instantiate(instance))?;
        }
        Ok(outcome)
    }

    /// Asserts a lemma that matters whenever `about` does.
    pub fn lemma(&mut self, about: Term, guard: Term, formula: Term) {
        if formula != Term::TRUE {
            self.values.axiom(guard, formula);
            self.triggers.lemmas.entry(about).or_default().push((guard, formula));
        }
    }

    /// Asserts that `term` is `value` if `guard` holds.
    pub fn define(&mut self, term: Term, guard: Term, value: Term) {
        let (own, value) = self.values.alike(term, value);
        let same = self.values.terms.eq(own, value);
        self.lemma(term, guard, same);
    }

    /// M's `==`.
    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        let (left, right) = self.values.alike(left, right);
        let equation = self.values.terms.eq(left, right);
        if left != right && self.values.terms.sort_of(left) == self.values.sort {
            self.values.is(left, Kind::Null);
            self.values.is(right, Kind::Null);
            self.triggers.equations.entry(equation).or_default();
        }
        equation
    }

    /// Whether the value is in a named type.
    pub fn in_named(&mut self, value: Term, id: DefId) -> Term {
        let boxed = self.values.boxed(value);
        let term = self.values.apply(&format!("in {}", id.0), &[boxed], Sort::Bool);
        self.triggers.add(term, Term::TRUE, Definition::Type(id, value));
        term
    }

    /// The result of a pure function, whose arguments are bound in `cx`.
    pub fn pure_call(&mut self, id: DefId, cx: &Context) -> Term {
        let parameters = self.program.function(id).parameters.iter();
        let arguments: Vec<Term> =
            parameters.map(|it| self.values.boxed(*cx.env.get(it.var))).collect();
        let term = self.values.apply(&format!("call {}", id.0), &arguments, self.values.sort);
        self.triggers.add(term, cx.guard, Definition::Call(id, cx.clone()));
        term
    }

    fn ask(&mut self, assumptions: &[Term]) -> Checked<Answer> {
        Ok(self.values.solver.check(&self.values.terms, assumptions, self.limit)?)
    }

    fn instantiate(&mut self, instance: Instance) -> Checked<()> {
        match instance {
            Instance::Open(term) => {
                let definitions = self.triggers.unopened.remove(&term).unwrap_or_default();
                definitions.into_iter().try_for_each(|definition| self.open(term, definition))
            }
            Instance::Equation(equation, kind) => {
                let done = self.triggers.equations.entry(equation).or_default();
                if done.contains(&kind) {
                    return Ok(());
                }
                done.push(kind);
                self.spell_out(equation, kind)
            }
            Instance::Case(site, built) => {
                self.unfold(&site, built, self.triggers.constructors[&built])
            }
            Instance::Outsider(site) if self.triggers.is_first(&site, site.term) => {
                self.name_outsider(&site)
            }
            Instance::Follow(site, count, item) if self.triggers.is_first(&site, count.term) => {
                self.follow_item(&site, &count, item)
            }
            Instance::Trace(site, count, item) if self.triggers.is_first(&site, count.term) => {
                self.trace_item(&site, &count, item)
            }
            Instance::Split(collection) if self.triggers.split.insert(collection) => {
                self.split(collection)
            }
            _ => Ok(()),
        }
    }

    fn open(&mut self, term: Term, definition: Definition) -> Checked<()> {
        match definition {
            Definition::Type(id, _) if self.knowledge.broken.contains(&id) => {}
            Definition::Type(id, value) => {
                let holds = self.holds(value, self.program.named(id), &Context::top())?;
                self.define(term, Term::TRUE, holds);
            }
            Definition::Call(id, cx) => {
                let function = self.program.function(id);
                let holds = self.holds(term, function.result, &cx)?;
                self.lemma(term, cx.guard, holds);
                // A body that does not meet its signature would contradict it.
                if self.knowledge.verified.contains(&id) {
                    let body = self.synth(function.body, &cx)?;
                    self.define(term, cx.guard, body);
                }
            }
        }
        Ok(())
    }

    /// Two values of one kind are equal if their parts are.
    fn spell_out(&mut self, equation: Term, kind: Kind) -> Checked<()> {
        let &[left, right] = self.values.terms.arguments(equation) else { return Ok(()) };
        let mut same = Vec::new();
        match kind {
            Kind::Entity => {
                let (a, b) = (self.values.rest(left), self.values.rest(right));
                same.push(self.values.terms.eq(a, b));
                for label in &self.program.labels {
                    let [has, other_has] = [left, right].map(|it| self.values.has(it, label));
                    let [a, b] = [left, right].map(|it| self.values.field(it, label));
                    let equal = self.equal(a, b);
                    same.extend([
                        self.values.terms.eq(has, other_has),
                        self.values.terms.implies(has, equal),
                    ]);
                }
            }
            Kind::Collection => {
                let item = self.values.fresh("difference");
                let (a, b) = (self.count(item, left)?, self.count(item, right)?);
                same.push(self.values.terms.eq(a, b));
            }
            _ => {
                let (a, b) = (self.values.integer(left), self.values.integer(right));
                same.push(self.values.terms.eq(a, b));
            }
        }
        let guard = [
            self.values.terms.not(equation),
            self.values.is(left, kind),
            self.values.is(right, kind),
        ];
        let (guard, same) = (self.values.terms.and(&guard), self.values.terms.and(&same));
        let differ = self.values.terms.not(same);
        self.lemma(equation, guard, differ);
        Ok(())
    }
}
