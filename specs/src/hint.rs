//! Spelling hints.

use catalyst_common::wording::did_you_mean;
use catalyst_syntax::Diagnostic;

/// Adds the candidate that `name` is most likely a misspelling of.
pub fn with_nearest<'a>(
    mut error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    error.notes.extend(did_you_mean(name, candidates));
    error
}
