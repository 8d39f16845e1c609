//! String literals, as Formulog and M write them.

/// The text between a literal's quotes. An unknown escape keeps its backslash, as regular
/// expressions need.
///
/// ```
/// assert_eq!(catalyst_common::literal::unquote(r#""\"a\tb\d\\""#), "\"a\tb\\d\\");
/// ```
pub fn unquote(literal: &str) -> String {
    let mut text = String::with_capacity(literal.len());
    let mut chars = literal[1..literal.len() - 1].chars();
    while let Some(c) = chars.next() {
        match (c == '\\').then(|| chars.next()).flatten() {
            None => text.push(c),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some('t') => text.push('\t'),
            Some(escaped @ ('"' | '\\')) => text.push(escaped),
            Some(other) => text.extend([c, other]),
        }
    }
    text
}
