//! Tries to have something false verified. `docs/soundness-testing.md` says how to run more of it.

mod command;
mod generate;
mod mutate;
mod oracle;
mod programs;

use std::collections::BTreeMap;
use std::{env, fs};

use catalyst_frontend::load_text;
use fastrand::Rng;

use crate::support::repository;
use command::Search;
use generate::{Function, Generator, PRELUDE, program, words};
use oracle::Checked;

/// How many functions share a file.
const BATCH: usize = 150;
const FLAGS: [&[&str]; 4] = [&[], &["--safety"], &[], &["--overflow"]];

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |value| value.parse().expect(name))
}

#[test]
fn generated_functions_that_are_verified_hold() {
    let (count, first) = (setting("CATALYST_PROGRAMS", 600), setting("CATALYST_SEED", 0));
    let (mut tally, mut wrong) = (BTreeMap::<String, usize>::new(), Vec::new());
    for seed in first..first + count.div_ceil(BATCH) {
        let (functions, flags) =
            (Generator::new(seed as u64).functions(BATCH), FLAGS[seed % FLAGS.len()]);
        // A third of the files are there for their counterexamples.
        let search = if seed % 3 == 2 { Search::On } else { Search::Off };
        let checked = Checked::new(&program(&functions), "", flags, search);
        assert_ne!(checked.run.exit, Some(2), "seed {seed}: {}", checked.run.messages());
        functions
            .iter()
            .for_each(|it| *tally.entry(checked.statuses[&it.name].clone()).or_default() += 1);

        let interpreted = checked.interpret(|_| true);
        let in_ocaml = checked.run_in_ocaml(&functions, &interpreted);
        let broken = interpreted.into_iter().filter_map(|(name, how)| Some((name, how?)));
        for (name, how) in broken.chain(in_ocaml) {
            let text = functions.iter().find(|it| it.name == name).map_or(PRELUDE, |it| &it.text);
            let report = format!(
                "seed {seed} {flags:?}: {name} is {}, but: {how}\n{text}",
                checked.statuses[&name]
            );
            print!("{report}");
            wrong.push(report);
        }
    }
    println!("{tally:?}");
    assert!(
        wrong.is_empty(),
        "{} wrong verdicts, the shortest:\n{}",
        wrong.len(),
        wrong.iter().min_by_key(|it| it.len()).unwrap()
    );
    // A generator whose specs were all false, or all true, would test little.
    let verified = tally["verified"];
    assert!(count / 10 < verified && verified < count / 2, "{tally:?}");
    assert!(count < 3 * BATCH || tally["refuted"] > count / 10, "{tally:?}");
}

#[test]
fn mutants_of_the_examples_that_are_verified_hold() {
    let mut cases = Vec::new();
    for folder in ["relations", "logic", "inference"] {
        let entries = fs::read_dir(repository("tests/cases").join(folder)).unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        // With `--closed` a verdict holds for the program's own calls, not for the inputs tried here.
        let is_open =
            |path: &std::path::PathBuf| !fs::read_to_string(path).unwrap().contains("--closed");
        cases.extend(paths.filter(|path| path.extension().unwrap() == "ml" && is_open(path)));
    }
    cases.sort();
    let mut rng = Rng::with_seed(setting("CATALYST_SEED", 0) as u64);
    let (mut tally, mut wrong) = (BTreeMap::<&str, usize>::new(), String::new());
    for path in cases.iter().cycle().take(setting("CATALYST_MUTANTS", 45)) {
        let text = fs::read_to_string(path).unwrap();
        let specs = fs::read_to_string(path.with_extension("spec")).unwrap_or_default();
        let header = text.lines().find_map(|line| line.strip_prefix("(* flags:")).unwrap_or("");
        let flags: Vec<_> = header.split(' ').filter(|word| word.starts_with("--")).collect();
        let (span, new) =
            rng.choice(mutate::mutations(&load_text(&text).0.program, &text)).unwrap();
        let (mut mutant, at) = (text.clone(), span.start as usize);
        mutant.replace_range(span.range(), &new);
        let checked = Checked::new(&mutant, &specs, &flags, Search::Off);
        if checked.run.exit == Some(2) {
            *tally.entry("ill-typed").or_default() += 1;
            continue;
        }
        let affected =
            checked.interpret(|bodies| bodies.iter().any(|it| it.span.range().contains(&at)));
        *tally.entry(if affected.is_empty() { "rejected" } else { "verified" }).or_default() += 1;
        for (name, how) in affected.into_iter().filter_map(|(name, how)| Some((name, how?))) {
            let line = mutant.lines().nth(mutant[..at].matches('\n').count()).unwrap();
            wrong +=
                &format!("{}, with `{line}`: {name} is verified, but: {how}\n", path.display());
        }
    }
    println!("{tally:?}");
    assert!(wrong.is_empty(), "wrong verdicts:\n{wrong}");
    assert!(tally["rejected"] > 0 && tally["verified"] > 0, "{tally:?}");
}

#[test]
fn verdicts_do_not_depend_on_names_order_other_code_or_threads() {
    let first = setting("CATALYST_SEED", 0);
    for seed in first..first + setting("CATALYST_PROGRAMS", 0).div_ceil(BATCH * 20).max(1) {
        let mut generator = Generator::new(!(seed as u64));
        let functions = generator.functions(BATCH);
        let text = program(&functions);
        let reversed: Vec<_> = functions.iter().rev().cloned().collect();
        let padded = functions.iter().zip(generator.functions(BATCH)).flat_map(|(ours, other)| {
            let text = other.text.replace(&other.name, &format!("other_{}", other.name));
            [Function { text, ..other }, ours.clone()]
        });
        let variants = [
            ("renaming", words(&text).map(renamed).collect(), "1"),
            ("reordering", program(&reversed), "1"),
            ("unrelated code", program(&padded.collect::<Vec<_>>()), "1"),
            ("more threads", text.clone(), "3"),
        ];
        let expected = Checked::new(&text, "", &["--jobs", "1"], Search::On).statuses;
        for (change, variant, jobs) in variants {
            let statuses = Checked::new(&variant, "", &["--jobs", jobs], Search::On).statuses;
            for Function { name, text, .. } in &functions {
                assert_eq!(
                    statuses.get(name),
                    Some(&expected[name]),
                    "seed {seed}, after {change}:\n{text}"
                );
            }
        }
    }
}

/// A permutation of some names, so that the new ones sort differently and are easily captured.
fn renamed(word: &str) -> &str {
    let cycles = [["x", "y", "v"], ["l", "r", "m"], ["need", "lower", "count"]];
    let next =
        |cycle: &[&'static str; 3]| Some(cycle[(cycle.iter().position(|it| *it == word)? + 1) % 3]);
    cycles.iter().find_map(next).unwrap_or(word)
}
