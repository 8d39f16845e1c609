//! What checking found out about a definition, in any language.

use catalyst_syntax::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// `Make.add`, or `outer.inner` for a local one.
    pub name: String,
    /// The name where it is bound, which gives the file and line of the report.
    pub span: Span,
    pub status: Status,
    pub counterexample: Option<Counterexample>,
}

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Running it on the counterexample breaks the spec.
    Refuted,
    /// It uses something outside the subset.
    Unsupported,
    /// There is no proof, and no counterexample was found.
    Unproved,
    /// Trusted.
    Assumed,
    /// Proved, given the specs of what it calls.
    Verified,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counterexample {
    /// An expression in the language of the file.
    pub call: String,
    pub result: String,
}

impl Status {
    pub const ALL: [Status; 5] =
        [Status::Verified, Status::Refuted, Status::Unproved, Status::Unsupported, Status::Assumed];

    pub fn passes(self) -> bool {
        matches!(self, Status::Verified | Status::Assumed)
    }

    pub fn name(self) -> &'static str {
        match self {
            Status::Verified => "verified",
            Status::Refuted => "refuted",
            Status::Unproved => "unproved",
            Status::Unsupported => "unsupported",
            Status::Assumed => "assumed",
        }
    }
}
