//! Answers as text.

use std::borrow::Cow;
use std::fmt;

use rustc_hash::FxHashMap;

use crate::kernel::check::Checked;
use crate::kernel::term::{Notation, write_tree};
use crate::limits::Stop;

/// Values of the query's variables at which it holds. Displays as `X = succ(zero), Y = _1`, or `true`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// Each variable whose name does not start with `_`, and its value. Free variables are `_1`, `_2` and so on.
    pub bindings: Vec<(String, String)>,
    /// If proofs were asked for, `M : A` for each goal of the query, as the LF checker confirmed it.
    pub proofs: Vec<String>,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.bindings.is_empty() {
            return f.write_str("true");
        }
        for (index, (name, value)) in self.bindings.iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

/// Writes the terms of one answer, numbering free variables as they appear.
pub(crate) struct Writer {
    numbers: FxHashMap<usize, usize>,
    /// The bytes that may still be written.
    room: usize,
}

impl Writer {
    pub fn new(room: usize) -> Self {
        Writer { numbers: FxHashMap::default(), room }
    }

    /// `view` pushes a node's arguments, and gives its constructor or else what identifies it as a free variable.
    pub fn term<'a, T>(
        &mut self,
        root: T,
        notation: Notation,
        view: impl Fn(T, &mut Vec<T>) -> Result<&'a str, usize>,
    ) -> Result<String, Stop> {
        let mut text = String::new();
        let whole =
            write_tree(&mut text, root, notation, self.room, |node, arguments| {
                match view(node, arguments) {
                    Ok(name) => Cow::Borrowed(name),
                    Err(variable) => Cow::Owned(format!("_{}", self.number(variable))),
                }
            });
        self.room = self.room.saturating_sub(text.len());
        if whole { Ok(text) } else { Err(Stop::TooLarge) }
    }

    /// `value` gives the value of the query's variable at an index.
    pub fn bindings<'a, T>(
        &mut self,
        checked: &Checked,
        value: impl Fn(usize) -> T,
        view: impl Fn(T, &mut Vec<T>) -> Result<&'a str, usize>,
    ) -> Result<Vec<(String, String)>, Stop> {
        let names =
            checked.program.query.variables.iter().map(|binder| checked.lf.terms.name(binder.name));
        let shown = names.enumerate().filter(|(_, name)| !name.starts_with('_'));
        shown
            .map(|(index, name)| {
                Ok((name.to_owned(), self.term(value(index), Notation::Prolog, &view)?))
            })
            .collect()
    }

    pub fn number(&mut self, variable: usize) -> usize {
        let next = self.numbers.len() + 1;
        *self.numbers.entry(variable).or_insert(next)
    }
}
