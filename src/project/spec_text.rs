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

/// Whether a comment starts as a spec does, however it opens.
pub fn has_mistyped_spec(source: &str) -> bool {
    let has_condition = |text: &str| {
        let mut binders =
            text.split('{').skip(1).filter_map(|it| Some(it.split_once('|')?.0.trim()));
        let is_in_binder = |c: char| is_letter(c) || c.is_whitespace() || "(),".contains(c);
        binders.any(|binder| !binder.is_empty() && binder.chars().all(is_in_binder))
    };
    source.split("(*").skip(1).any(|rest| {
        let body = rest.split_once("*)").map_or(rest, |(body, _)| body);
        let (marker, item) = body.split_at(body.find(is_letter).unwrap_or(body.len()));
        let is_signature = |(head, rest): (&str, &str)| {
            head.split_whitespace().count() <= 2 && has_condition(rest)
        };
        let is_declaration =
            ["relation ", "predicate ", "assume "].iter().any(|it| item.starts_with(it));
        item.split_once(':').is_some_and(is_signature)
            || is_declaration && marker.contains([':', '：'])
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
