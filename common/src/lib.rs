//! What several crates need, and no language owns.

pub mod graph;
pub mod literal;
pub mod stack;
pub mod wording;
