mod attachment;
mod comments;
mod definitions;
mod formulas;
mod fuzz;
mod library;
mod sml;
mod support;
