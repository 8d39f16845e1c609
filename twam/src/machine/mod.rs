//! The simply-typed machine that runs checked code once its types are erased.

pub mod code;
mod collect;
pub mod erase;
mod heap;
mod index;
pub mod run;
