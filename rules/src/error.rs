//! What went wrong, as data. The command line renders it.

use std::fmt;

pub(crate) use catalyst_common::wording::count;

/// A fault in a program, in its input or in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// One line that names the things at fault.
    pub message: String,
    pub place: Option<Place>,
    /// Other places that bear on the fault, each with the text to show under it.
    pub labels: Vec<(Place, String)>,
    /// Evidence and advice.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    Syntax,
    /// A name that is unknown, defined twice or of the wrong kind.
    Name,
    Type,
    /// A variable that is not bound, or that is used just once.
    Unsafe,
    NotStratified,
    /// A fact or a function from outside the program does not fit its declaration.
    Input,
    /// A function has no value for its arguments.
    Evaluation,
    Solver,
    Timeout,
}

/// A range of bytes in one of the texts that a program was loaded from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The position of the text among the program's sources.
    pub part: u32,
    pub start: u32,
    pub end: u32,
}

impl ErrorKind {
    /// The kind's name in messages.
    pub fn code(self) -> &'static str {
        match self {
            Self::Syntax => "rules-syntax",
            Self::Name => "rules-name",
            Self::Type => "rules-type",
            Self::Unsafe => "rules-unsafe",
            Self::NotStratified => "rules-not-stratified",
            Self::Input => "rules-input",
            Self::Evaluation => "rules-evaluation",
            Self::Solver => "rules-solver",
            Self::Timeout => "rules-timeout",
        }
    }
}

impl Place {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn to(self, last: Place) -> Place {
        Place { end: last.end, ..self }
    }
}

/// Boxed, so that the evaluator's results fit in registers.
pub(crate) type Outcome<T> = Result<T, Box<Error>>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { kind, message: message.into(), place: None, labels: vec![], notes: vec![] })
    }

    pub(crate) fn at(kind: ErrorKind, place: Place, message: impl Into<String>) -> Box<Self> {
        Self::new(kind, message).or_at(place)
    }

    /// Gives the error a place, unless it has a nearer one.
    pub(crate) fn or_at(mut self: Box<Self>, place: Place) -> Box<Self> {
        self.place.get_or_insert(place);
        self
    }

    pub(crate) fn label(mut self: Box<Self>, place: Place, text: impl Into<String>) -> Box<Self> {
        self.labels.push((place, text.into()));
        self
    }

    pub(crate) fn note(mut self: Box<Self>, note: impl Into<String>) -> Box<Self> {
        self.notes.push(note.into());
        self
    }
}

impl From<Box<Error>> for Error {
    fn from(boxed: Box<Error>) -> Self {
        *boxed
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.notes.iter().try_for_each(|note| write!(f, "; {note}"))
    }
}

impl std::error::Error for Error {}
