//! The solvers against each other on random incremental problems.
//!
//! `CATALYST_SMT_SEEDS=5000` runs more of them.

use std::collections::HashMap;
use std::time::Duration;

use catalyst_smt::{Answer, Builtin, Limit, Op, Solver, Term, Terms};

use crate::generate::{Generator, Logic};
use crate::start;

#[derive(Debug, Default)]
struct Tally {
    sat: usize,
    unsat: usize,
    unknown: usize,
}

/// Every `sat` is checked by evaluation, and every `unsat` against z3.
fn compare(solver: &mut dyn Solver, logic: Logic, seeds: u64) -> Tally {
    let seeds = std::env::var("CATALYST_SMT_SEEDS").map_or(seeds, |seeds| seeds.parse().unwrap());
    let (mut z3, mut tally) = (start("z3"), Tally::default());
    for seed in 0..seeds {
        let mut generator = Generator::new(logic, seed);
        let mut asserted = Vec::new();
        solver.reset();
        z3.reset();
        for _ in 0..12 {
            let new: Vec<_> = (0..generator.rng.u8(..3)).map(|_| generator.formula()).collect();
            let assumed: Vec<_> = (0..generator.rng.u8(..5)).map(|_| generator.formula()).collect();
            let terms = &generator.terms;
            for &formula in &new {
                solver.assert(terms, formula);
                z3.assert(terms, formula);
            }
            asserted.extend(new);
            if generator.rng.u8(..8) == 0 {
                // Being cut short must leave nothing behind.
                let limit =
                    Limit::within(Duration::from_secs(5)).with_work(generator.rng.u64(..12));
                let _ = solver.check(terms, &assumed, limit).unwrap();
            }
            let all = [&asserted[..], &assumed[..]].concat();
            let context = || format!("{logic:?}, seed {seed}:\n{}", terms.script(&all));
            match solver.check(terms, &assumed, Limit::within(Duration::from_secs(20))).unwrap() {
                Answer::Sat => {
                    assert!(is_model(solver, terms, &all), "a wrong model for {}", context());
                    tally.sat += 1;
                }
                Answer::Unsat => {
                    let reference =
                        z3.check(terms, &assumed, Limit::within(Duration::from_secs(2)));
                    assert_ne!(reference.unwrap(), Answer::Sat, "{}", context());
                    tally.unsat += 1;
                    if solver.check(terms, &[], Limit::within(Duration::from_secs(5)))
                        == Ok(Answer::Unsat)
                    {
                        break;
                    }
                }
                Answer::Unknown(why) => {
                    println!("{logic:?}, seed {seed}: {why}");
                    tally.unknown += 1;
                }
            }
        }
    }
    println!("{logic:?}: {tally:?}");
    assert!(tally.sat > tally.unsat / 10 && tally.unsat > tally.sat / 10, "lopsided: {tally:?}");
    tally
}

/// Whether the formulas are true, and each function has one result for each list of arguments.
fn is_model(solver: &mut dyn Solver, terms: &Terms, formulas: &[Term]) -> bool {
    let (mut table, mut seen) = (HashMap::new(), std::collections::HashSet::new());
    let mut stack = formulas.to_vec();
    while let Some(term) = stack.pop() {
        stack.extend(terms.arguments(term).iter().filter(|&&argument| seen.insert(argument)));
        let (arguments, value) =
            (solver.values(terms, terms.arguments(term)), solver.value(terms, term));
        let (arguments, value) = (arguments.unwrap(), value.unwrap());
        if terms.op(term) == Op::Mul {
            let product = arguments[0].as_int().unwrap() * arguments[1].as_int().unwrap();
            assert_eq!(value.as_int(), Some(&product));
        }
        if *table.entry((terms.op(term), arguments)).or_insert(value.clone()) != value {
            return false;
        }
    }
    solver.values(terms, formulas).unwrap().iter().all(|value| value.is_true())
}

#[test]
fn builtin_decides_equality() {
    assert_eq!(compare(&mut Builtin::alone(), Logic::Equality, 100).unknown, 0);
}

#[test]
fn builtin_decides_orders() {
    assert_eq!(compare(&mut Builtin::alone(), Logic::Order, 100).unknown, 0);
}

#[test]
fn builtin_decides_integers() {
    assert_eq!(compare(&mut Builtin::alone(), Logic::Integers, 100).unknown, 0);
}

#[test]
fn builtin_decides_lattices() {
    assert_eq!(compare(&mut Builtin::alone(), Logic::Lattices, 100).unknown, 0);
}

#[test]
fn builtin_decides_the_theories_together() {
    assert_eq!(compare(&mut Builtin::alone(), Logic::Mixed, 150).unknown, 0);
}

#[test]
fn builtin_is_never_wrong_about_nonlinear_terms() {
    let tally = compare(&mut Builtin::alone(), Logic::Nonlinear, 60);
    assert!(tally.unknown < tally.sat, "{tally:?}");
}

#[test]
fn z3_gives_models() {
    assert_eq!(compare(&mut *start("z3"), Logic::Mixed, 15).unknown, 0);
}

#[test]
fn cvc5_gives_models_and_agrees_with_z3() {
    assert_eq!(compare(&mut *start("cvc5"), Logic::Mixed, 15).unknown, 0);
}

#[test]
#[ignore = "needs yices, which Debian does not package"]
fn yices_gives_models_and_agrees_with_z3() {
    assert_eq!(compare(&mut *start("yices"), Logic::Mixed, 15).unknown, 0);
}
