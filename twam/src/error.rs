use std::fmt;
use std::ops::Range;

/// A range of bytes in the text that was read.
pub type Span = Range<usize>;

/// Why a program was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
}

/// The stage that refused a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The text is not T-Prolog, or not TWAM.
    Syntax,
    /// A T-Prolog program is ill-typed.
    Type,
    /// The TWAM checker or the LF checker refused the code.
    Certificate,
}

impl ErrorKind {
    pub(crate) fn at(self, span: &Span, message: impl Into<String>) -> Error {
        Error { kind: self, span: span.clone(), message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
