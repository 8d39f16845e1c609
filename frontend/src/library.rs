//! The built-in library's files.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::env::Space;
use crate::provider::capitalized;

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The modules of OCaml's standard library, up to version 5.4.
pub(crate) const STANDARD_MODULES: &str = "Arg Array ArrayLabels Atomic Bigarray Bool Buffer Bytes \
    BytesLabels Callback Char Complex Condition Digest Domain Dynarray Effect Either Ephemeron \
    Filename Float Format Fun Gc Genlex Hashtbl Iarray In_channel Int Int32 Int64 Lazy Lexing List \
    ListLabels Map Marshal MoreLabels Mutex Nativeint Obj Oo Option Out_channel Pair Parsing Pqueue \
    Printexc Printf Queue Random Repr Result Scanf Semaphore Seq Set Stack StdLabels Stream String \
    StringLabels Sys Type Uchar Unit Weak";

/// Those of them that some version from 4.13 to 5.4 lacks.
pub(crate) const VARYING_MODULES: &str = "Condition Domain Dynarray Effect Genlex Iarray \
    In_channel Mutex Out_channel Pair Pqueue Repr Semaphore Stream Type";

/// Each line has a module, a kind of name, and the names of that kind that the module exports in
/// any supported version. The kind `varying` has the values and modules that some version lacks, and
/// `alias` has other modules with the same names. A submodule lists only its values and modules.
/// `Set.Make` stands for that functor's results, and lists only what the built-in one may get wrong.
const NAMES: &str = include_str!("../library/names.txt");

/// The same for the SML Basis, whose structures are called `Sml.List` and so on.
const BASIS_NAMES: &str = include_str!("../library/sml/names.txt");

/// How the names end that the built-in library has only for its own use.
const PRIVATE: &str = "__";

/// The names that a standard module has in OCaml itself, of which the library may have only some.
#[derive(Debug)]
pub(crate) struct Listing {
    /// Its path, as a program writes it.
    pub module: &'static str,
    lines: Vec<(&'static str, &'static str)>,
    /// The values that vary with the version and are built in.
    built_in: Vec<&'static str>,
}

impl Listing {
    pub fn of(module: &str) -> Option<Listing> {
        let text = if module.starts_with("Sml.") { BASIS_NAMES } else { NAMES };
        let all = || text.lines().filter_map(|line| line.split_once(' '));
        let own = all().find(|(name, _)| *name == module).map(|(name, _)| (name, name));
        let (module, original) = own.or_else(|| {
            all().find_map(|(name, rest)| {
                Some((rest.strip_prefix("alias ")?.split(' ').find(|it| *it == module)?, name))
            })
        })?;
        let lines = all().filter(|(name, _)| *name == original);
        Some(Listing {
            module: module.trim_start_matches("Sml."),
            lines: lines.filter_map(|(_, rest)| rest.split_once(' ')).collect(),
            built_in: Vec::new(),
        })
    }

    /// The listing of a module whose built-in part has the values that `is_defined` accepts.
    pub fn with_built_in(self, is_defined: impl Fn(&str) -> bool) -> Listing {
        let varying = self.lines.iter().filter(|(kind, _)| *kind == "varying");
        let names = varying.flat_map(|(_, names)| names.split(' '));
        Listing { built_in: names.filter(|name| is_defined(name)).collect(), ..self }
    }

    pub fn has(&self, space: Space, name: &str) -> bool {
        let wanted = match space {
            Space::Value => "value",
            Space::Constructor => "constructor",
            Space::Field => "field",
            Space::Type => "type",
            Space::Module => "module",
            Space::ModuleType => "signature",
        };
        self.lists(wanted, name)
    }

    /// Whether some version from OCaml 4.13 to 5.4 lacks this value or module.
    pub fn varies(&self, space: Space, name: &str) -> bool {
        matches!(space, Space::Value | Space::Module) && self.lists("varying", name)
    }

    /// Whether the built-in library has this value, though some version of OCaml does not.
    pub fn adds(&self, name: &str) -> bool {
        name.ends_with(PRIVATE) || self.built_in.contains(&name)
    }

    fn lists(&self, wanted: &str, name: &str) -> bool {
        let line = self.lines.iter().find(|(kind, _)| *kind == wanted);
        // Most names are absent, which a search for the text shows far sooner.
        line.is_some_and(|(_, names)| {
            names.contains(name) && names.split(' ').any(|known| known == name)
        })
    }
}

/// Whether [`Listing::adds`] may hold of this name in some module.
pub(crate) fn varies_anywhere(name: &str) -> bool {
    static VARYING: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lists =
            NAMES.lines().filter_map(|line| line.split_once(' ')?.1.strip_prefix("varying "));
        lists.flat_map(|names| names.split(' ')).collect()
    });
    name.ends_with(PRIVATE) || VARYING.contains(name)
}

/// The name and the text of the file of `module` that ends in `extension`.
pub(crate) fn file(module: &str, extension: &str) -> Option<(&'static str, &'static str)> {
    let is_it = |stem: &str| stem.eq_ignore_ascii_case(module) && capitalized(stem) == module;
    FILES.iter().copied().find(|(name, _)| name.strip_suffix(extension).is_some_and(is_it))
}

/// The name and the text of the file of a structure of the Standard ML Basis.
pub(crate) fn sml_file(structure: &str) -> Option<(&'static str, &'static str)> {
    let stem = if structure == "ListPair" { "Listpair" } else { structure };
    let is_it =
        |name: &str| Some(capitalized(name.strip_prefix("sml/")?.strip_suffix(".sml")?) == stem);
    FILES.iter().copied().find(|(name, _)| is_it(name) == Some(true))
}

pub(crate) fn is_standard(module: &str) -> bool {
    module == "Stdlib"
        || module.starts_with("Camlinternal")
        || STANDARD_MODULES.split(' ').any(|known| known == module)
}
