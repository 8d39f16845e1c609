//! What checking a file found.

use catalyst_syntax::{Diagnostic, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// Every type and function, in source order.
    pub definitions: Vec<Definition>,
    pub diagnostics: Vec<Diagnostic>,
    pub hovers: Vec<Hover>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// With its module's name in front, if the file has several modules.
    pub name: String,
    /// The name, where it is defined.
    pub span: Span,
    /// All of the definition.
    pub extent: Span,
    pub status: Status,
    pub counterexample: Option<Counterexample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Well typed, given the signatures of what it calls.
    Verified,
    /// Running the counterexample goes wrong in this definition.
    Refuted,
    /// There is no proof, and no counterexample was found.
    Unproved,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// An M expression: a call, or for a type, a test.
    pub call: String,
    /// The value that is returned, or how the run goes wrong.
    pub result: String,
}

/// What an editor shows over a name: for a type, a value of it; for a function, its signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// M text.
    pub code: String,
    pub remark: String,
}
