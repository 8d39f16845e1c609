//! OCaml and Standard ML to one typed core language. Knows nothing of refinements, and does no IO.

mod conjured;
pub mod core;
mod env;
mod externals;
mod hidden;
mod library;
mod load;
mod print;
mod provider;
mod scopes;
mod typer;
mod types;

pub use load::{Loaded, load, load_text, lower_expression, require_files, require_module};
pub use print::{show_type, show_unit};
pub use provider::{MemoryProvider, ModuleFiles, Provider};
pub use scopes::{
    Definition, OpaqueText, Place, Region, RegionId, RegionKind, Scopes, SignatureUse,
};

/// Whether OCaml's standard library has a module of this name.
pub fn is_standard_module(name: &str) -> bool {
    library::is_standard(name)
}
