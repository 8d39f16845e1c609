//! Pieces of messages.

use catalyst_syntax::Diagnostic;

/// Adds the candidate that `name` is most likely a misspelling of.
pub fn with_nearest<'a>(
    mut error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let lower = name.to_lowercase();
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    let others = candidates.into_iter().filter(|other| *other != name && *other != "_");
    let nearest = others.map(|other| (distance(other), other)).min_by_key(|found| found.0);
    if let Some((distance, other)) = nearest
        && distance <= (name.len() / 3).max(1)
    {
        error.notes.push(format!("did you mean `{other}`?"));
    }
    error
}

pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}
