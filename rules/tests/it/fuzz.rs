//! Mangled programs give a result or an error with a valid place, and never a panic.

use std::time::{Duration, Instant};

use catalyst_rules::{Error, ErrorKind};
use fastrand::Rng;

use crate::support::load;

const SEEDS: [&str; 4] = [
    include_str!("../../../examples/rules/points_to.flg"),
    include_str!("../../../examples/rules/routes.flg"),
    include_str!("../../../examples/rules/symbolic.flg"),
    include_str!("../../../examples/rules/typing.flg"),
];

const PIECES: &str = "( ) [ ] { } , . ; ` \" \\ (* *) :- :: : => = != ! <+> |= | # #x #= ?? ? - + ~ @ 'a _ X \
    1 0x 1e 1.5F 99999999999 é \u{feff} \0 fun let in if match with end rel type and rules solve project fold \
    forall not smt sym list bv fp i32 none cons #let #if #is_nil bv_const smt_eq @topdown @host";

fn check(text: &str) {
    let run = || -> Result<(), Error> {
        let program = load(text)?;
        let mut run = program.run();
        run.deadline(Instant::now() + Duration::from_millis(20));
        run.finish().map(drop)
    };
    let Err(error) = run() else { return };
    assert!(!error.message.contains("internal"), "{error} in:\n{text}");
    assert!(error.place.is_some() || error.kind == ErrorKind::Timeout, "{error} in:\n{text}");
    for place in error.place.into_iter().chain(error.labels.iter().map(|label| label.0)) {
        assert!(place.part == 0 && text.get(place.range()).is_some(), "{error} in:\n{text}");
    }
}

#[test]
fn random_tokens() {
    let (mut rng, pieces) = (Rng::with_seed(1), PIECES.split(' ').collect::<Vec<_>>());
    for _ in 0..5000 {
        let mut text =
            ["", "rel p(", "fun f(x: ", "rel p p :- ", "const c = "][rng.usize(..5)].to_owned();
        for _ in 0..rng.usize(..10) {
            text = text + pieces[rng.usize(..pieces.len())] + ["", " "][rng.usize(..2)];
        }
        check(&text);
    }
}

#[test]
fn mangled_examples() {
    let (mut rng, pieces) = (Rng::with_seed(2), PIECES.split(' ').collect::<Vec<_>>());
    for round in 0..2000 {
        let is_break = |c: char| !c.is_alphanumeric() && c != '_';
        let mut words: Vec<_> = SEEDS[round % 4].split_inclusive(is_break).collect();
        for _ in 0..rng.usize(1..3) {
            let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
            match rng.u8(..4) {
                0 => words[at] = "",
                1 => words[at] = words[other],
                2 => words.insert(at, pieces[rng.usize(..pieces.len())]),
                _ => words.truncate(at + 1),
            }
        }
        check(&words.concat());
    }
}
