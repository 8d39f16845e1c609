//! The interpreter and the library against real OCaml, and the search against the example cases.

mod language;
mod library;
mod library_specs;
mod limits;
mod replay;
mod search;
mod sml;
mod spot_check;
mod support;
mod unspecified;
