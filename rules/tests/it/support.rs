//! One check for each kind of test.

use catalyst_rules::{Error, ErrorKind, Program, Source};

pub fn load(text: &str) -> Result<Program, Error> {
    Program::load(&[Source::new("test.flg", text)])
}

#[track_caller]
pub fn loaded(text: &str) -> Program {
    load(text).unwrap_or_else(|error| panic!("{error}, at `{}` in:\n{text}", place(text, &error)))
}

/// The text that an error points at.
pub fn place<'t>(text: &'t str, error: &Error) -> &'t str {
    error.place.map_or("", |place| &text[place.range()])
}

/// A relation's facts, with a space between them.
#[track_caller]
pub fn facts(text: &str, relation: &str) -> String {
    let program = loaded(text);
    let model = program.run().finish().unwrap_or_else(|error| panic!("{error} in:\n{text}"));
    model.facts(relation).unwrap().join(" ")
}

/// Requires the first rule body to hold after the declarations, and its twin not to.
#[track_caller]
pub fn twins(declarations: &str, holds: &str, fails: &str) {
    let text = format!(
        "{declarations}\nrel outcome(bool)\noutcome(true) :- {holds}.\noutcome(false) :- {fails}."
    );
    assert_eq!(facts(&text, "outcome"), "outcome(true)", "{text}");
}

/// Requires `template` to run with `good` in place of `$`, and with `bad` to be refused at `at`.
#[track_caller]
pub fn refused(template: &str, [good, bad]: [&str; 2], kind: ErrorKind, at: &str) -> Error {
    let text = template.replace('$', good);
    if let Err(error) = loaded(&text).run().finish() {
        panic!("{error} in:\n{text}");
    }
    let text = template.replace('$', bad);
    let Err(error) = load(&text).and_then(|program| program.run().finish().map(drop)) else {
        panic!("this was accepted:\n{text}");
    };
    assert_eq!((error.kind, place(&text, &error)), (kind, at), "{error} in:\n{text}");
    error
}
