//! Damaged text gives a tree or an error with a place in the text, and never a panic.

use catalyst_syntax::{Diagnostic, FileId, decode, parse_signature, parse_sml, parse_structure};
use fastrand::Rng;

const SPLINTERS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "(*",
    "*)",
    "(*:",
    "\"",
    "'",
    "\\",
    "\\u{",
    "\\#",
    "{|",
    "|}",
    "{%",
    "%",
    "#",
    "~",
    "?",
    ".",
    ":",
    ";",
    "|",
    "0x",
    "1e",
    "é",
    "\u{1F600}",
    "\0",
    "\n",
    " end ",
    " let ",
    " op ",
];

fn fuzz(sample: &str, parse: fn(&str) -> Option<Diagnostic>) {
    let mut rng = Rng::with_seed(7);
    let lines: Vec<&str> = sample.lines().collect();
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..10_000 {
        let first = rng.usize(..lines.len());
        let mut bytes = lines[first..lines.len().min(first + 2)].join("\n").into_bytes();
        for _ in 0..rng.u8(1..4) {
            let start = rng.usize(..=bytes.len());
            let end = (start + rng.usize(..6)).min(bytes.len());
            let from = rng.usize(..sample.len() - 12);
            match rng.u8(..8) {
                0 => bytes.truncate(start),
                1..4 => {
                    drop(bytes.splice(start..end, SPLINTERS[rng.usize(..SPLINTERS.len())].bytes()))
                }
                _ => {
                    drop(bytes.splice(start..end, sample.bytes().skip(from).take(rng.usize(..12))))
                }
            }
        }
        let Ok(text) = decode(&bytes) else { continue };
        match parse(&text) {
            None => accepted += 1,
            Some(error) => {
                assert!(text.get(error.span.range()).is_some(), "{text:?}: {error:?}");
                refused += 1;
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}

#[test]
fn ocaml_structures() {
    fuzz(include_str!("samples/structure.ml"), |text| parse_structure(FileId(0), text).err());
}

#[test]
fn ocaml_signatures() {
    fuzz(include_str!("samples/signature.mli"), |text| parse_signature(FileId(0), text).err());
}

#[test]
fn sml_programs() {
    fuzz(include_str!("samples/program.sml"), |text| parse_sml(FileId(0), text).err());
}
