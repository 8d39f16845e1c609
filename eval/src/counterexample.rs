//! What a successful search returns.

use catalyst_frontend::core::VarId;
use catalyst_syntax::Span;

/// A call that was run, and that broke a spec or an obligation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// An expression in the file's language, as it would be written at the end of the file.
    pub call: String,
    /// The value, or `exception` and the exception, or `unknown`.
    pub result: String,
    pub ending: Ending,
    pub breach: Breach,
    /// Sentences for the user. The first says what the call does: `rev [0; 1] returns [0; 1]`.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Returns,
    Raises,
    /// The run could not be followed to its end after the breach.
    Unknown,
}

/// What went wrong. A plain span is the place in the user's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    Postcondition {
        conjunct: Span,
    },
    /// A call is outside a precondition. `callee` is absent if a parameter was called.
    Precondition {
        callee: Option<VarId>,
        call: Span,
        conjunct: Span,
    },
    Assertion(Span),
    MatchFailure(Span),
    DivisionByZero(Span),
    OutOfBounds(Span),
    Overflow(Span),
}
