//! What can be told from the text of specs, before the code that they are about is known.

/// Assumptions about an installed library may share their name with an unrelated source, which
/// then has none of the values that they speak of.
pub fn may_describe(specs: &str, mut sources: impl Iterator<Item = String>) -> bool {
    let heads = heads(specs);
    let has_one = |text: String| {
        text.split(|c| !is_letter(c)).any(|word| heads.iter().any(|(_, name)| *name == word))
    };
    !heads.iter().any(|(before, _)| before.ends_with("assume")) || sources.any(has_one)
}

/// Whether a refinement comes before an arrow, alone or in a tuple.
pub fn may_have_precondition(text: &str) -> bool {
    text.split('}').skip(1).any(|rest| {
        let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ')');
        // A star may also be the margin of a comment. Another comment may come between.
        ["->", "*", ",", "(*"].iter().any(|it| rest.starts_with(it)) && !rest.starts_with("*)")
    })
}

/// Each name that a spec may be for, with the text before it.
fn heads(specs: &str) -> Vec<(&str, &str)> {
    let colons = specs.match_indices(':').filter(|(at, _)| !specs[at + 1..].starts_with(':'));
    let words = colons.map(|(at, _)| {
        let head = specs[..at].trim_end();
        let before = head.trim_end_matches(is_letter);
        (before.trim_end(), &head[before.len()..])
    });
    let is_parameter = |before: &str| before.ends_with(['(', '{', ',', '>']);
    words.filter(|(before, name)| !name.is_empty() && !is_parameter(before)).collect()
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || "_'".contains(c)
}
