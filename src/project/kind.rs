//! The kinds of file that catalyst reads.

use std::path::Path;

use catalyst_frontend::core::Language;
use catalyst_syntax::decode;
pub use catalyst_syntax::module_name;

use crate::sources::read_bytes;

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
    // RPM and PyInstaller.
    let marks = ["\n%description", "= Analysis("];
    kind == Kind::Specs
        && read_bytes(path).is_ok_and(|bytes| {
            let text = String::from_utf8_lossy(&bytes);
            marks.iter().any(|mark| text.contains(mark))
        })
}
