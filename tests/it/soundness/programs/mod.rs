//! Whole programs, with modules and in several files, judged by real OCaml and Poly/ML.
//!
//! A program is generated with probes: places for a spec or an assertion. It is run first, and each
//! probe logs the values that pass it. Claims are then written to fit that log, all true or all but
//! one, and catalyst must not pass a program with a false one.

mod checker;
mod claims;
mod compiler;
mod expressions;
mod grammar;
mod items;
mod judge;
mod modules;
mod probes;
mod program;
mod scope;
mod shrink;
mod signatures;
mod text;

use std::ops::Range;

use rayon::prelude::*;

use claims::tempting_claims;
use grammar::Language;
use judge::{Tally, Wrong, judge};
use program::{Flags, Program};

use super::command::Search;
use super::setting;

/// How many seeds are taken at a time. Those of one mode share their processes.
const ROUND: usize = 2400;

const PLAIN: Flags = Flags { safety: false, overflow: false, closed: false };
const SAFETY: Flags = Flags { safety: true, ..PLAIN };

/// The seeds take these in turn.
const MODES: [(Language, Flags, Search); 12] = [
    (Language::Ocaml, PLAIN, Search::Off),
    (Language::Ocaml, SAFETY, Search::Off),
    (Language::Sml, PLAIN, Search::Off),
    (Language::Ocaml, Flags { closed: true, ..SAFETY }, Search::Off),
    (Language::Ocaml, Flags { overflow: true, ..PLAIN }, Search::Off),
    (Language::Ocaml, PLAIN, Search::On),
    (Language::Sml, SAFETY, Search::Off),
    (Language::Ocaml, Flags { closed: true, ..PLAIN }, Search::Off),
    (Language::Ocaml, PLAIN, Search::Off),
    (Language::Ocaml, SAFETY, Search::On),
    (Language::Ocaml, PLAIN, Search::Off),
    (Language::Sml, PLAIN, Search::On),
];

#[test]
fn generated_programs_get_no_wrong_verdict() {
    let count = setting("CATALYST_PROGRAMS", 144);
    let mut seed = setting("CATALYST_SEED", 0);
    let (mut tally, mut wrong) = (Tally::default(), Vec::new());
    while tally.of("programs") < count {
        let seeds = seed..seed + ROUND.min(count - tally.of("programs"));
        let modes = (0..MODES.len()).into_par_iter();
        for (found, counted) in modes.map(|mode| judge_mode(mode, &seeds)).collect::<Vec<_>>() {
            found.iter().for_each(|it| println!("{}", it.to_string().lines().next().unwrap()));
            wrong.extend(found);
            tally.add(counted);
        }
        let Tally { refusals, .. } = &tally;
        assert!(refusals.len() <= 10 + count / 20, "many do not compile:\n{}", refusals.concat());
        seed = seeds.end;
    }
    println!("{:?}", tally.counts);
    wrong.sort_by_key(|wrong| wrong.program.seed);
    wrong.dedup_by_key(|wrong| wrong.program.seed);
    wrong.sort_by_key(|wrong| wrong.program.size());
    for found in wrong.iter().take(setting("CATALYST_SHRINK", 1)) {
        println!("\n{}", found.clone().shrunk());
    }
    assert!(wrong.is_empty(), "{} programs have wrong verdicts", wrong.len());
    // If catalyst could prove nothing about these programs, no false claim would tempt it.
    let (passed, failed) = (tally.of("true and passed"), tally.of("true and failed"));
    assert!(passed + failed < 12 || passed * 6 > passed + failed, "{:?}", tally.counts);
}

/// Judges those of the seeds that have this mode.
fn judge_mode(mode: usize, seeds: &Range<usize>) -> (Vec<Wrong>, Tally) {
    let (language, flags, search) = MODES[mode];
    let seeds = seeds.clone().filter(|seed| seed % MODES.len() == mode);
    let programs: Vec<_> = seeds.map(|seed| Program::new(seed as u64, language, flags)).collect();
    judge(&programs, search, tempting_claims)
}
