//! What every solver offers.

use std::fmt;
use std::time::{Duration, Instant};

use num_bigint::BigInt;

use crate::{Term, Terms};

/// An incremental solver. Between two resets it must be given the same [`Terms`], which may grow.
pub trait Solver: Send {
    /// Forgets every assertion and any error.
    fn reset(&mut self);

    /// Adds a formula. An error that this causes is returned by the next [`Solver::check`].
    fn assert(&mut self, terms: &Terms, formula: Term);

    /// Whether the assertions and the `assumptions`, which are any formulas, can all be true.
    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        limit: Limit,
    ) -> Result<Answer, SolverError>;

    /// The values of `wanted` in the model of the last check, which must have been [`Answer::Sat`]
    /// with nothing asserted since. Terms that were never asserted have values too: where the model
    /// is silent, a predicate is false, an integer is 0 and an element is new.
    fn values(&mut self, terms: &Terms, wanted: &[Term]) -> Result<Vec<Value>, SolverError>;

    /// How much of [`Limit::work`] the last check took. Only the built-in solver counts it.
    fn steps(&self) -> u64 {
        0
    }

    /// [`Solver::values`] for one term.
    fn value(&mut self, terms: &Terms, term: Term) -> Result<Value, SolverError> {
        self.values(terms, &[term])?.pop().ok_or(SolverError::NoModel)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Answer {
    Unsat,
    Sat,
    Unknown(Unknown),
}

/// Why a solver gave no answer. It displays as a clause that can stand alone in a message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    Timeout,
    /// [`Limit::work`] ran out.
    Budget,
    /// The solver replied `unknown`.
    GaveUp,
    /// The built-in solver does not decide what is named, and no other solver is installed.
    NeedsSolver(&'static str),
}

/// The value of a term in a model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    Int(BigInt),
    /// A member of an uninterpreted sort. Members of one sort are numbered in their order.
    Element(u32),
}

/// When a check must give up. The default is never.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limit {
    pub deadline: Option<Instant>,
    /// Steps of the built-in solver (decisions, conflicts and pivots), which unlike time are the
    /// same on every run. Other solvers heed only the deadline.
    pub work: Option<u64>,
    /// The built-in solver may answer `sat` with non-linear terms left uninterpreted, for a caller
    /// to whom a wrong `sat` does no harm.
    pub is_rough: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    #[error("this needs the solver z3 or cvc5, and neither is on the path; {INSTALL_ADVICE}")]
    NoneInstalled,
    #[error(
        "cannot run the solver `{program}`: there is no such program; correct the command, or {INSTALL_ADVICE}"
    )]
    NotFound { program: String },
    #[error("cannot run the solver `{command}`: {reason}")]
    BadCommand { command: String, reason: String },
    #[error(
        "the solver `{command}` stopped without an answer; it must read SMT-LIB 2 on its standard input"
    )]
    Died { command: String },
    #[error("the solver `{command}` gave an unexpected reply: {reply}")]
    BadReply { command: String, reply: String },
    #[error("the solvers disagree: the first says {first} and the second says {second}")]
    Disagreement { first: &'static str, second: &'static str },
    #[error("the solver has no model to give values from")]
    NoModel,
}

const INSTALL_ADVICE: &str = "install z3 with `apt install z3` or `brew install z3`";

impl Value {
    pub fn is_true(&self) -> bool {
        *self == Value::Bool(true)
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        match self {
            Value::Int(value) => Some(value),
            _ => None,
        }
    }
}

impl Limit {
    pub const NONE: Limit = Limit { deadline: None, work: None, is_rough: false };

    pub fn until(deadline: Instant) -> Self {
        Limit { deadline: Some(deadline), ..Limit::NONE }
    }

    pub fn within(time: Duration) -> Self {
        Limit { deadline: Instant::now().checked_add(time), ..Limit::NONE }
    }

    pub fn with_work(self, work: u64) -> Self {
        Limit { work: Some(work), ..self }
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unknown::Timeout => write!(f, "the solver ran out of time"),
            Unknown::Budget => write!(f, "the solver used up its budget of work"),
            Unknown::GaveUp => write!(f, "the solver answered unknown"),
            Unknown::NeedsSolver(what) => write!(
                f,
                "the built-in solver does not decide {what}, which z3 and cvc5 can; {INSTALL_ADVICE}"
            ),
        }
    }
}
