//! The bidirectional typing rules.
//!
//! Where the paper synthesises a singleton type, these rules give the term for the value, and what is
//! known of it goes to the solver. The same rules translate a phrase that has been checked before,
//! with their obligations turned off.

mod expressions;
mod iteration;
mod types;

use catalyst_smt::{Limit, Solver, SolverError, Term};
use catalyst_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{DefId, ExprId, Program, TypeId, Var};
use crate::demand::Demand;
use crate::effects::{Doubt, Impurity, Region};
use crate::env::Env;
use crate::logic::{Effort, Outcome, Triggers, Values};
use crate::value::Value;

/// What is known of a file's definitions so far.
#[derive(Default)]
pub struct Knowledge {
    pub impure: FxHashMap<Region, Impurity>,
    pub recursive: FxHashSet<DefId>,
    /// The subtractions and divisions that termination rests on.
    pub descents: FxHashSet<ExprId>,
    pub verified: FxHashSet<DefId>,
    /// Types that mean nothing, and functions with such a type in their signature.
    pub broken: FxHashSet<DefId>,
    /// For an `accumulate`, a type that its accumulator was proved to keep.
    pub invariants: FxHashMap<ExprId, TypeId>,
}

/// Checks one definition.
pub struct Checker<'a> {
    pub program: &'a Program,
    pub knowledge: &'a mut Knowledge,
    pub values: Values<'a>,
    pub triggers: Triggers,
    pub limit: Limit,
    /// The terms that a witness gives values to, and the test that it must pass.
    pub subjects: Vec<Term>,
    pub confirm: &'a dyn Fn(&[Value]) -> bool,
    /// A type that is taken to be empty, as the hypothesis of an induction.
    pub presumed_empty: Option<DefId>,
    effort: Effort,
}

#[derive(Clone)]
pub struct Context {
    pub env: Env<Term>,
    /// Holds only where the phrase is reached, and so is well typed.
    pub guard: Term,
    /// Whether obligations are proved, and not taken as met.
    checking: bool,
}

/// Why checking ended early.
pub enum Stop {
    Unmet(Span, Demand, Outcome),
    /// A condition in a type is not pure.
    Impure(Span, Impurity),
    /// Something that purity was assumed on could not be proved.
    Doubt(Doubt),
    Solver(SolverError),
}

pub type Checked<T> = Result<T, Stop>;

impl From<SolverError> for Stop {
    fn from(error: SolverError) -> Stop {
        Stop::Solver(error)
    }
}

impl Context {
    /// With nothing in scope, and nothing to prove.
    pub fn top() -> Context {
        Context { env: Env::default(), guard: Term::TRUE, checking: false }
    }

    pub fn with(&self, var: Var, value: Term) -> Context {
        Context { env: self.env.with(var, value), ..*self }
    }

    pub fn checking(&self, checking: bool) -> Context {
        Context { checking, ..self.clone() }
    }
}

impl<'a> Checker<'a> {
    pub fn new(
        program: &'a Program,
        knowledge: &'a mut Knowledge,
        solver: &'a mut dyn Solver,
        limit: Limit,
        confirm: &'a dyn Fn(&[Value]) -> bool,
    ) -> Self {
        Checker {
            program,
            knowledge,
            values: Values::new(solver),
            triggers: Triggers::default(),
            limit,
            subjects: Vec::new(),
            confirm,
            presumed_empty: None,
            effort: Effort::FULL,
        }
    }

    /// A new value that a witness will include.
    pub fn subject(&mut self, hint: &str) -> Term {
        let subject = self.values.fresh(hint);
        self.subjects.push(subject);
        subject
    }

    pub fn assuming(&mut self, cx: &Context, fact: Term) -> Context {
        Context { guard: self.values.terms.and(&[cx.guard, fact]), ..cx.clone() }
    }

    /// The context of a function's body. With `checking`, its signature must be well formed.
    pub fn signature(&mut self, id: DefId, checking: bool) -> Checked<Context> {
        let function = self.program.function(id);
        let subjects: Vec<Term> =
            function.parameters.iter().map(|it| self.subject(&it.name)).collect();
        let mut cx = Context::top().checking(checking);
        for (parameter, value) in function.parameters.iter().zip(subjects) {
            let holds = self.holds(value, parameter.ty, &cx)?;
            cx = self.assuming(&cx, holds).with(parameter.var, value);
        }
        self.well_formed(function.result, &cx)?;
        Ok(cx)
    }

    fn is_pure(&self, region: Region) -> bool {
        !self.knowledge.impure.contains_key(&region)
    }

    /// The rule (Alg. Subtype): the guard implies `goal`.
    fn require(&mut self, cx: &Context, goal: Term, place: ExprId, demand: Demand) -> Checked<()> {
        match self.attempt(cx, goal, self.effort)? {
            Outcome::Impossible => Ok(()),
            outcome => Err(Stop::Unmet(self.program.span(place), demand, outcome)),
        }
    }

    fn can_prove(&mut self, cx: &Context, goal: Term) -> Checked<bool> {
        Ok(matches!(self.attempt(cx, goal, Effort::TRIAL)?, Outcome::Impossible))
    }

    fn attempt(&mut self, cx: &Context, goal: Term, effort: Effort) -> Checked<Outcome> {
        if goal == Term::TRUE {
            return Ok(Outcome::Impossible);
        }
        let denied = self.values.terms.not(goal);
        self.search(&[cx.guard, denied], effort)
    }
}
