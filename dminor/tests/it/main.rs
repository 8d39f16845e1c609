//! Tests of the checker and the interpreter through the crate's interface.

mod errors;
mod examples;
mod language;
mod paper;
mod properties;
mod purity;

use std::time::Duration;

use catalyst_dminor::{Error, Options, Report, Status};
use catalyst_syntax::FileId;

const STEPS: u64 = 3_000_000;

fn options() -> Options {
    Options { timeout: Duration::from_secs(120), ..Options::default() }
}

fn module(definitions: &str) -> String {
    format!("module M {{ {definitions} }}")
}

fn check(definitions: &str) -> Report {
    catalyst_dminor::check(&module(definitions), FileId(0), &options())
        .unwrap_or_else(|error| panic!("{error} in {definitions}"))
}

fn run(definitions: &str, expression: &str) -> Result<String, Error> {
    catalyst_dminor::run(
        (&module(definitions), FileId(0)),
        (expression, FileId(1)),
        STEPS,
        &options(),
    )
}

#[track_caller]
fn assert_value(definitions: &str, expression: &str, value: &str) {
    assert_eq!(run(definitions, expression).unwrap(), value, "{expression}");
}

/// The text with each `<<good ~ bad>>` replaced by one side.
fn side(twins: &str, index: usize) -> String {
    let mut parts = twins.split("<<");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        let (choice, rest) = part.split_once(">>").unwrap();
        text + choice.split('~').nth(index).unwrap() + rest
    })
}

#[track_caller]
fn assert_verified(definitions: &str) {
    let report = check(definitions);
    assert_eq!(report.diagnostics, [], "{definitions}");
    assert!(report.definitions.iter().all(|it| it.status == Status::Verified));
}

/// The good twin is verified. The bad one has a counterexample, which goes wrong when it is run.
#[track_caller]
fn assert_twins(twins: &str) {
    assert_verified(&side(twins, 0));
    let bad = side(twins, 1);
    let report = check(&bad);
    let refuted = report.definitions.iter().find(|it| it.status == Status::Refuted);
    let refuted = refuted.unwrap_or_else(|| panic!("not refuted: {bad}\n{:?}", report.diagnostics));
    assert_goes_wrong(&bad, &refuted.counterexample.as_ref().unwrap().call);
}

#[track_caller]
fn assert_goes_wrong(definitions: &str, call: &str) {
    let result = run(definitions, call);
    assert!(matches!(&result, Err(Error::Run(why)) if why.code != "limit"), "{call}: {result:?}");
}

/// The good twin is verified. The bad one fails with no counterexample, and a diagnostic that has the
/// code and mentions `words`.
#[track_caller]
fn assert_rejected(twins: &str, code: &str, words: &str) {
    assert_verified(&side(twins, 0));
    let report = check(&side(twins, 1));
    let says = |text: &String| text.contains(words);
    let mut found = report.diagnostics.iter().filter(|it| it.code == code);
    assert!(
        found.any(|it| says(&it.message) || it.notes.iter().any(says)),
        "{:?}",
        report.diagnostics
    );
    assert!(report.definitions.iter().any(|it| it.status == Status::Unproved));
}
