//! What to prove of a module whose specs speak of its own types.

use std::fs;

use super::items::{Item, is_excused, items};
use super::proof::Proof;
use super::witnesses::bounded;
use crate::cases::standard_library;

/// Functions that OCaml defines as another, which then needs the same spec.
const ALIASES: [(&str, &str); 4] = [
    ("concat : ls", "flatten : ls"),
    ("filter :", "find_all :"),
    ("(K) stable_sort :", "(K) sort :"),
    ("(K) stable_sort :", "(K) fast_sort :"),
];

/// A spec's two halves hold apart, so they are proved apart: what it says of the result, whatever
/// the callback is given, and what the callback is given. A helper could not state the second.
pub fn proofs(module: &str) -> [Proof; 2] {
    let stem = module.to_lowercase();
    let source = fs::read_to_string(standard_library(&format!("{stem}.ml"))).unwrap();
    let era = if has_tail_mod_cons() { "from" } else { "before" };
    // The attribute changes no result, and without it every definition starts in the same way.
    let source = source.replace("[@tail_mod_cons]", "");
    let empty = || Proof { source: source.clone(), specs: String::new(), names: Vec::new() };
    let [mut results, mut callbacks] = [empty(), empty()];
    for Item { text, name } in items(&format!("specs/library/{stem}.spec")) {
        let Some(name) = name else {
            if text.starts_with("predicate ") {
                add(&mut results, &text);
            }
            continue;
        };
        let spaced = name.replace('(', "( ").replace(')', " )");
        let defines = |keyword| source.contains(&format!("\n{keyword} {spaced} "));
        if is_excused(module, &name, defines("let") || defines("let rec")) {
            continue;
        }
        let [result, callback] = halves(&text);
        for (own, other) in ALIASES.iter().filter(|alias| result.starts_with(alias.0)) {
            add(&mut results, &result.replacen(own, other, 1));
        }
        add(&mut results, &result);
        results.names.push(name.clone());
        if callback.contains('|') {
            add(&mut callbacks, &callback);
            callbacks.names.push(name);
        }
    }
    let help = [stem.clone(), format!("{stem}_{era}_5_1")];
    for Item { text, .. } in help.iter().flat_map(|it| items(&format!("tests/library/{it}.spec"))) {
        if let Some(spec) = text.strip_prefix("shadowed ") {
            let [result, callback] = halves(spec);
            add_comment(&mut results, &result);
            add_comment(&mut callbacks, &callback);
            continue;
        }
        add(&mut results, &bounded(&text));
        if text.starts_with("assume ") {
            add(&mut callbacks, &text);
        }
    }
    [results, callbacks]
}

/// Whether the installed `List` is that of OCaml 5.1 or later, which rewrote many of its functions.
pub fn has_tail_mod_cons() -> bool {
    fs::read_to_string(standard_library("list.ml")).unwrap().contains("[@tail_mod_cons]")
}

fn halves(spec: &str) -> [String; 2] {
    let (params, result) = spec.rsplit_once("-> {").unwrap();
    let mut pieces = params.split('{');
    let first = pieces.next().unwrap().to_owned();
    let plain = pieces.fold(first, |text, piece| {
        text + piece.split_once(" |").unwrap().0 + piece.split_once('}').unwrap().1
    });
    [bounded(&format!("{plain}-> {{{result}")), format!("{}-> _", params.replace("(K) ", ""))]
}

fn add(proof: &mut Proof, item: &str) {
    proof.specs += &format!("{item};\n");
}

/// A `.spec` file reaches only the last definition of a name, so the first takes a comment.
fn add_comment(proof: &mut Proof, spec: &str) {
    let definition = format!("\nlet rec {} ", spec.split_once(" : ").unwrap().0);
    proof.source = proof.source.replacen(&definition, &format!("\n(*: {spec} *){definition}"), 1);
}
