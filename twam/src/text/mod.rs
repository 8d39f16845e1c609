//! Text: the tokens of both languages, and TWAM read and printed.

pub mod print;
pub mod read;
pub mod tokens;
