//! The spec language: its grammar, sorts and meaning as terms of a logic. Knows nothing of solvers,
//! and does no IO.

mod codes;
mod collect;
mod elaborate;
mod failures;
mod hint;
pub mod logic;
mod show;
mod syntax;
mod table;

pub use collect::{Options, SpecProvider, elaborate};
pub use failures::Demand;
pub use show::Printer;
