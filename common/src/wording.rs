//! Pieces of messages.

use std::borrow::Borrow;

/// A number of things.
///
/// ```
/// use catalyst_common::wording::count;
///
/// assert_eq!([1, 2].map(|number| count(number, "file")), ["1 file", "2 files"]);
/// ```
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The options as a phrase, if there are any.
///
/// ```
/// use catalyst_common::wording::one_of;
///
/// assert_eq!(one_of(&["a"]).unwrap(), "a");
/// assert_eq!(one_of(&["a", "b", "c"]).unwrap(), "a, b or c");
/// ```
pub fn one_of<S: Borrow<str>>(options: &[S]) -> Option<String> {
    Some(match options.split_last()? {
        (only, []) => only.borrow().to_owned(),
        (last, others) => format!("{} or {}", others.join(", "), last.borrow()),
    })
}

/// Suggests the first of the candidates that are nearest to `name`, if it is near enough to be
/// what was meant.
///
/// ```
/// use catalyst_common::wording::did_you_mean;
///
/// assert_eq!(did_you_mean("cuont", ["cost", "count"]).unwrap(), "did you mean `count`?");
/// assert_eq!(did_you_mean("total", ["cost", "count"]), None);
/// ```
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let lower = name.to_lowercase();
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    let others = candidates.into_iter().filter(|other| *other != name && *other != "_");
    let (distance, nearest) = others.map(|it| (distance(it), it)).min_by_key(|found| found.0)?;
    (distance <= (name.len() / 3).max(1)).then(|| format!("did you mean `{nearest}`?"))
}
