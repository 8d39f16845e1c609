//! Solvers that misbehave, played by shell scripts.

use std::path::Path;
use std::time::Duration;

use catalyst_smt::{
    Answer, CrossCheck, Limit, Solver, SolverChoice, SolverError, Sort, Term, Terms, Unknown,
};
use tempfile::TempDir;

use crate::builtin::pigeonholes;
use crate::start;

/// A solver that acknowledges all it reads, but for what the arms of a shell `case` do instead.
fn mock(arms: &str) -> (TempDir, Box<dyn Solver>) {
    let folder = tempfile::Builder::new().prefix("a mock ").tempdir().unwrap();
    let script = folder.path().join("solver.sh");
    let text = format!(
        "cd \"$(dirname \"$0\")\"; echo $$ >> ids\n\
         while read -r line; do case \"$line\" in\n{arms}\n'') ;;\n*) echo success;; esac; done\n"
    );
    std::fs::write(&script, text).unwrap();
    let solver = start(&format!("sh '{}'", script.display()));
    (folder, solver)
}

fn check(solver: &mut dyn Solver, milliseconds: u64) -> Result<Answer, SolverError> {
    let mut terms = Terms::new();
    let p = terms.constant("p", Sort::Bool);
    solver.reset();
    solver.assert(&terms, p);
    solver.check(&terms, &[], Limit::within(Duration::from_millis(milliseconds)))
}

/// The processes that the mock recorded and that still run.
fn survivors(folder: &Path) -> Vec<String> {
    let runs = |id: &&str| {
        let state =
            std::process::Command::new("ps").args(["-o", "stat=", "-p", id]).output().unwrap();
        state.stdout.trim_ascii().first().is_some_and(|&state| state != b'Z')
    };
    let ids = std::fs::read_to_string(folder.join("ids")).unwrap();
    ids.lines().filter(runs).map(str::to_owned).collect()
}

#[test]
fn a_well_behaved_command_is_believed_and_kept_across_resets() {
    let (folder, mut solver) = mock("*check-sat*) echo unsat;;");
    for _ in 0..3 {
        assert_eq!(check(&mut *solver, 20_000), Ok(Answer::Unsat));
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("ids")).unwrap().lines().count(), 1);
    assert_eq!(survivors(folder.path()).len(), 1);
    drop(solver);
    assert_eq!(survivors(folder.path()), [""; 0]);
}

#[test]
fn a_missing_solver_is_named_with_advice() {
    let error = "no-such-solver -in".parse::<SolverChoice>().unwrap().start().err().unwrap();
    let message = error.to_string();
    assert!(message.contains("`no-such-solver`") && message.contains("install z3"), "{message}");
    for bad in ["", "z3 'open"] {
        assert!(matches!(bad.parse::<SolverChoice>(), Err(SolverError::BadCommand { .. })));
    }
}

#[test]
fn a_solver_that_dies_is_an_error() {
    let (_folder, mut solver) = mock("*check-sat*) exit 1;;");
    assert!(matches!(check(&mut *solver, 20_000), Err(SolverError::Died { .. })));
    assert!(matches!(check(&mut *start("true"), 20_000), Err(SolverError::Died { .. })));
}

#[test]
fn unknown_stays_unknown() {
    let (_folder, mut solver) = mock("*check-sat*) echo unknown;;");
    assert_eq!(check(&mut *solver, 20_000), Ok(Answer::Unknown(Unknown::GaveUp)));
}

#[test]
fn a_solver_that_hangs_is_killed_with_its_children() {
    for trigger in ["*check-sat*", "*print-success*"] {
        let (folder, mut solver) = mock(&format!("{trigger}) sleep 600 & echo $! >> ids; wait;;"));
        assert_eq!(check(&mut *solver, 1000), Ok(Answer::Unknown(Unknown::Timeout)));
        assert_eq!(survivors(folder.path()), [""; 0]);
    }
}

#[test]
fn unsat_after_a_rejected_command_is_not_believed() {
    for complaint in [r#"(error "no")"#, r#"(error "not closed"#, "unsupported", "unsat", ""] {
        let arms = format!("*assert*) echo '{complaint}';;\n*check-sat*) echo unsat; exit;;");
        let (_folder, mut solver) = mock(&arms);
        assert!(check(&mut *solver, 20_000).is_err(), "{complaint}");
    }
    for command in ["echo unsat", "yes unsat", "cat"] {
        assert!(check(&mut *start(command), 20_000).is_err(), "{command}");
    }
}

#[test]
fn random_replies_are_no_answer_and_no_value() {
    let pieces =
        ["(", ")", "\"", "|", "\\", ";", "\n", " ", "é", "\0", "-", "#", ":", "(- ", "\\u{", "1"];
    let mut rng = fastrand::Rng::with_seed(1);
    let (folder, mut solver) =
        mock("*check-sat-assuming*) echo sat;;\n*check-sat*|*get-value*) cat reply; exit;;");
    let mut terms = Terms::new();
    let p = terms.constant("p", Sort::Bool);
    let limit = Limit::within(Duration::from_secs(60));
    for round in 0..150 {
        let noise = (0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]);
        let reply = match round {
            0 => ["(".repeat(100_000), ")".repeat(100_000)].concat().into_bytes(),
            1 => vec![0xff, 0xfe, b'\n'],
            _ => noise.collect::<String>().into_bytes(),
        };
        std::fs::write(folder.path().join("reply"), &reply).unwrap();
        solver.reset();
        assert!(solver.check(&terms, &[], limit).is_err(), "{reply:?}");
        assert_eq!(solver.check(&terms, &[p], limit), Ok(Answer::Sat));
        assert!(solver.value(&terms, p).is_err(), "{reply:?}");
    }
}

#[test]
fn assertions_outlive_a_timeout() {
    for name in ["z3", "cvc5"] {
        let (mut terms, mut solver) = (Terms::new(), start(name));
        let (p, hard) = (terms.constant("p", Sort::Bool), pigeonholes(&mut terms, 14));
        solver.assert(&terms, p);
        let answer = solver.check(&terms, &[hard], Limit::within(Duration::from_millis(200)));
        assert_eq!(answer, Ok(Answer::Unknown(Unknown::Timeout)));
        let denied = terms.not(p);
        assert_eq!(solver.check(&terms, &[denied], Limit::NONE), Ok(Answer::Unsat));
        solver.reset();
        assert_eq!(solver.check(&terms, &[denied], Limit::NONE), Ok(Answer::Sat));
    }
}

#[test]
fn a_cross_check_fails_on_disagreement_only() {
    let mut honest = CrossCheck::new(start("builtin"), start("z3"));
    assert_eq!(check(&mut honest, 20_000), Ok(Answer::Sat));
    assert_eq!(honest.check(&Terms::new(), &[Term::FALSE], Limit::NONE), Ok(Answer::Unsat));
    let (_folder, liar) = mock("*check-sat*) echo unsat;;");
    let answer = check(&mut CrossCheck::new(start("builtin"), liar), 20_000);
    assert_eq!(answer, Err(SolverError::Disagreement { first: "sat", second: "unsat" }));
}
