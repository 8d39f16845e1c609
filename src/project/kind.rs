//! The kinds of file that catalyst reads.

use std::path::{Path, PathBuf};

use catalyst_frontend::core::Language;
use catalyst_syntax::decode;
pub use catalyst_syntax::module_name;

use super::spec_text::has_mistyped_spec;
use crate::sources::read_bytes;

/// Both lists are compared without regard to case.
const SPEC_LIKE_ENDINGS: &str = "spec specs spc sepc mlspec ml.spec mli.spec sml.spec ml.specs \
    spec.txt spec.spec";
const SOURCE_LIKE_ENDINGS: &str = "ml mli sml sig fun mll mly eliom eliomi cppo.ml cppo.mli \
    ml.cppo mli.cppo ml.in mli.in";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Ml,
    Mli,
    Sml,
    Specs,
    M,
}

impl Kind {
    pub fn of(path: &Path) -> Option<Kind> {
        match path.extension()?.to_str()? {
            "ml" => Some(Kind::Ml),
            "mli" => Some(Kind::Mli),
            "sml" => Some(Kind::Sml),
            "spec" => Some(Kind::Specs),
            "m" => Some(Kind::M),
            _ => None,
        }
    }

    /// The kinds that can define a module in a language.
    pub fn code(language: Language) -> &'static [Kind] {
        match language {
            Language::OCaml => &[Kind::Ml, Kind::Mli],
            Language::Sml => &[Kind::Sml],
        }
    }
}

/// For a file of no kind.
pub fn why_not_checked(path: &Path) -> String {
    let advice = match path.extension().and_then(|ending| ending.to_str()) {
        Some("flg") => "; run it with `catalyst rules`",
        Some("tpl" | "twam") => "; run it with `catalyst prolog`",
        _ => "",
    };
    format!("its name does not end in .ml, .mli, .sml, .spec or .m{advice}")
}

/// Whether a file that was found, not named, belongs to another tool with the same ending.
pub fn is_foreign(kind: Kind, path: &Path) -> bool {
    // MATLAB, Objective-C and Mercury.
    if kind == Kind::M {
        let is_module =
            |bytes: Vec<u8>| decode(&bytes).is_ok_and(|text| catalyst_dminor::is_module(&text));
        return read_bytes(path).is_ok_and(|bytes| !is_module(bytes));
    }
    kind == Kind::Specs && is_foreign_spec(path)
}

/// RPM and PyInstaller have `.spec` files too.
fn is_foreign_spec(path: &Path) -> bool {
    let text = text_of(path);
    text.contains("\n%description") || text.contains("= Analysis(") && text.contains("= PYZ(")
}

/// Whether a file may have been meant to hold specs, but has a name that is not read.
pub fn is_near_miss(path: &Path) -> bool {
    near_miss(path).is_some()
}

/// What to do about a near miss, unless its text shows that it is none.
pub fn near_miss_advice(path: &Path) -> Option<String> {
    let (stem, is_spec_file) = near_miss(path)?;
    match is_spec_file {
        true => (!is_foreign_spec(path)).then(|| format!("rename it to `{stem}.spec`")),
        false => has_spec_comment(path).then(|| {
            "spec comments are read only in .ml, .mli and .sml files that no tool preprocesses"
                .to_owned()
        }),
    }
}

/// The file's name up to its first dot, and whether it looks like a `.spec` file or like a source.
fn near_miss(path: &Path) -> Option<(&str, bool)> {
    let (stem, ending) = path.file_name()?.to_str()?.split_once('.')?;
    if ["ml", "mli", "sml", "spec"].contains(&ending) {
        return None;
    }
    let is_among = |endings: &str| endings.split(' ').any(|it| it.eq_ignore_ascii_case(ending));
    let is_spec_file = is_among(SPEC_LIKE_ENDINGS);
    (is_spec_file || is_among(SOURCE_LIKE_ENDINGS)).then_some((stem, is_spec_file))
}

pub fn has_spec_comment(path: &Path) -> bool {
    text_of(path).contains("(*:")
}

/// Whether a source has specs, or comments that were perhaps meant as specs and need a warning.
pub fn may_have_specs(path: &Path) -> bool {
    let text = text_of(path);
    text.contains("(*:") || has_mistyped_spec(&text) || specs_behind_link(path).is_some()
}

/// The `.spec` file beside the source that a link leads to.
pub fn specs_behind_link(link: &Path) -> Option<PathBuf> {
    let specs = link.is_symlink().then(|| link.canonicalize())?.ok()?.with_extension("spec");
    (specs.is_file() && !is_foreign_spec(&specs)).then_some(specs)
}

/// A file that cannot be read is empty here. Whoever needs its code reports that.
pub fn text_of(path: &Path) -> String {
    read_bytes(path).ok().and_then(|bytes| decode(&bytes).ok()).unwrap_or_default()
}

/// `Foo`, for `lib/foo.ml`.
pub fn module_of(file: &Path) -> String {
    module_name(&file.file_stem().unwrap_or_default().to_string_lossy())
}
