//! What a place in a program asks of a value. The checker proves it and the interpreter tests it.

use crate::ast::{DefId, Label, Program, TypeId};
use crate::value::Kind;

/// The most characters of a type that a message quotes.
const LONGEST_QUOTE: usize = 80;

#[derive(Clone, Debug, PartialEq)]
pub enum Demand {
    Result(DefId),
    Argument(DefId, usize),
    /// By an ascription or an `assert`.
    Written(TypeId),
    Accumulator(TypeId),
    Kind(Kind),
    Field(Label),
    Divisor,
}

impl Demand {
    /// The code of the diagnostic for a value that does not meet it.
    pub fn code(&self) -> &'static str {
        match self {
            Demand::Result(_) => "postcondition",
            Demand::Argument(..) => "precondition",
            Demand::Written(_) | Demand::Accumulator(_) => "m-assertion",
            Demand::Kind(_) | Demand::Field(_) | Demand::Divisor => "m-operand",
        }
    }

    /// The type that is asked for, if one is written.
    pub fn ty(&self, program: &Program) -> Option<TypeId> {
        match *self {
            Demand::Result(id) => Some(program.function(id).result),
            Demand::Argument(id, index) => Some(program.function(id).parameters[index].ty),
            Demand::Written(ty) | Demand::Accumulator(ty) => Some(ty),
            Demand::Kind(_) | Demand::Field(_) | Demand::Divisor => None,
        }
    }

    /// A phrase that follows "must be".
    pub fn describe(&self, program: &Program, quote: &dyn Fn(TypeId) -> String) -> String {
        let ty = self.ty(program).map(quote).unwrap_or_default();
        match self {
            Demand::Result(id) => format!("in `{ty}`, the result type of `{}`", program[*id].name),
            Demand::Argument(id, index) => {
                let parameter = &program.function(*id).parameters[*index].name;
                format!("in `{ty}`, the type of parameter `{parameter}` of `{}`", program[*id].name)
            }
            Demand::Written(_) => format!("in `{ty}`"),
            Demand::Accumulator(_) => format!("in `{ty}`, the type of the accumulator"),
            Demand::Kind(kind) => kind.with_article().to_owned(),
            Demand::Field(label) => format!("an entity with a field `{label}`"),
            Demand::Divisor => "a divisor other than 0".to_owned(),
        }
    }
}

/// Source text on one line, cut short if it is long.
pub fn excerpt(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}
