//! Damaged text is refused with a place, or runs; it never panics.

use std::time::Duration;

use catalyst_twam::{Error, ErrorKind, Options, Program, Stop};
use fastrand::Rng;

use crate::{PLUS, REVERSE, TYPING, compile};

const SCRAPS: &[&str] = &[
    "(",
    ")",
    "()",
    ",",
    ".",
    ":",
    ":-",
    "?-",
    "->",
    "/",
    "/2",
    "/*",
    "%",
    "_",
    "X",
    "type",
    "prop",
    "[",
    "]",
    "{",
    "}",
    ";",
    "-",
    "Π",
    "λ",
    "¬",
    "↦",
    "é",
    "\"",
    "\\",
    "=",
    "𝔖",
    "\0",
    "\r",
    "\u{feff}",
    "0",
    "99999999999999999999",
    "4294967297",
];

fn damage(rng: &mut Rng, text: &str) -> String {
    let mut pieces: Vec<&str> =
        text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').collect();
    for _ in 0..rng.usize(1..4) {
        let (place, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..9) {
            0 => pieces.truncate(place + 1),
            1 | 2 => pieces[place] = "",
            3 | 4 => pieces.insert(place, SCRAPS[rng.usize(..SCRAPS.len())]),
            5 | 6 => pieces[place] = pieces[other],
            _ => pieces.swap(place, other),
        }
    }
    pieces.concat()
}

/// Returns the kinds of the errors.
fn fuzz(samples: &[String], load: fn(&str) -> Result<Program, Error>) -> Vec<ErrorKind> {
    let options = Options { timeout: Duration::from_millis(50), memory: 1 << 20, proofs: true };
    let (mut rng, mut kinds) = (Rng::with_seed(1), Vec::new());
    for sample in samples.iter().cycle().take(1500) {
        let text = damage(&mut rng, sample);
        match load(&text) {
            Ok(program) => assert!(
                !matches!(program.solve(&options).next(), Some(Err(Stop::Unconfirmed(_)))),
                "{text}"
            ),
            Err(error) => {
                assert!(text.get(error.span.clone()).is_some(), "{error:?} in {text}");
                kinds.push(error.kind);
            }
        }
    }
    kinds
}

#[test]
fn damaged_prolog() {
    let kinds = fuzz(&[PLUS, REVERSE, TYPING].map(String::from), Program::compile);
    assert!(kinds.contains(&ErrorKind::Syntax) && kinds.contains(&ErrorKind::Type));
    assert!(!kinds.contains(&ErrorKind::Certificate), "the checker refused the compiler's code");
}

#[test]
fn damaged_twam() {
    let kinds = fuzz(&[PLUS, REVERSE].map(|source| compile(source).twam()), Program::read);
    assert!(kinds.contains(&ErrorKind::Syntax) && kinds.contains(&ErrorKind::Certificate));
}
