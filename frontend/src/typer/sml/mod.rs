//! Where the typing of Standard ML differs from OCaml's. The rest of the typer is shared.

mod basis;
mod constraints;
mod declarations;
mod identifiers;
mod neighbours;
mod records;
mod rules;
mod stale;
mod uses;

use std::sync::Arc;

use catalyst_syntax::FileId;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::constraints::Waiting;
pub(super) use self::records::complete_pattern;
use super::Typer;
use crate::ModuleFiles;
use crate::core::{Language, VarId};
use crate::env::FrameId;
use crate::types::TyconId;

/// What all the SML units of a program share.
#[derive(Debug, Default)]
pub(super) struct Shared {
    pub files: FxHashSet<FileId>,
    /// The scope in which a file starts, and the frame in it that lists every record label.
    start: Option<(FrameId, FrameId)>,
    /// The type of the records with each sorted list of labels.
    records: FxHashMap<Vec<String>, TyconId>,
    overloaded: FxHashMap<VarId, constraints::Overloading>,
    /// Library values that are other names for a value.
    aliases: FxHashMap<VarId, VarId>,
    /// Library functions that only pass the parts of a tuple to a curried function.
    uncurried: FxHashMap<VarId, VarId>,
    /// How many arguments each `fun` takes before it does anything.
    arities: FxHashMap<VarId, usize>,
    /// The names that `datatype name = datatype ..` has given to each type.
    replicas: FxHashSet<(TyconId, String)>,
    /// The constructors of each file that is near another.
    constructors: FxHashMap<FileId, Arc<rules::Constructors>>,
    /// For each file, those of the files near it.
    nearby: FxHashMap<FileId, Vec<Arc<rules::Constructors>>>,
    /// The files near each file that names a module or signature that is not in scope.
    neighbours: FxHashMap<FileId, Vec<ModuleFiles>>,
    /// What each of those declares.
    declared: FxHashMap<FileId, neighbours::Declared>,
    /// What each file that has been read has done with `use`, by the file's frame.
    uses: FxHashMap<FrameId, uses::Uses>,
    /// The names that each file gives another fixity than the Basis does.
    fixities: FxHashMap<FileId, Vec<String>>,
}

impl Typer<'_> {
    pub(super) fn is_sml(&self) -> bool {
        self.cx.language == Some(Language::Sml)
    }
}
