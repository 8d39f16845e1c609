//! The texts of the modules that have no file: dune's aliases, and modules that are in doubt.

use std::collections::BTreeSet;

/// No module has this name. To include or open it says that any name may be bound there.
pub const UNKNOWN: &str = "Unknown_contents__";

const CANDIDATE: &str = "Candidate__";

pub fn aliases(names: &BTreeSet<&str>, may_have_others: bool) -> String {
    let names = names.iter().filter(|name| is_module_name(name));
    let unknown = may_have_others.then(|| format!("include {UNKNOWN}\n"));
    names.map(|name| format!("module {name} = {name}\n")).chain(unknown).collect()
}

/// The unknown module comes last and may hide any name before it. So users learn nothing, but still
/// owe the preconditions of the candidates, and of the standard module of that name.
pub fn in_doubt(name: &str, candidates: usize) -> String {
    let standard = catalyst_frontend::is_standard_module(name).then(|| format!("Stdlib.{name}"));
    let candidates = (0..candidates).map(|index| format!("{CANDIDATE}{index}"));
    // Behind an unknown signature, a candidate does not hide the ones before it for certain.
    let sealed = standard.into_iter().chain(candidates).map(|it| format!("({it} : {UNKNOWN}.S)"));
    sealed.chain([UNKNOWN.to_owned()]).map(|module| format!("include {module}\n")).collect()
}

/// Which candidate a name in the text of [`in_doubt`] stands for.
pub fn candidate(name: &str) -> Option<usize> {
    name.strip_prefix(CANDIDATE)?.parse().ok()
}

/// A file's name may be anything, and must not turn into other code.
fn is_module_name(name: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || "_'".contains(c);
    name.starts_with(|c: char| c.is_ascii_uppercase()) && name.chars().all(is_letter)
}
