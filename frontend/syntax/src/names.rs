//! Names with accents. OCaml 5.3 takes a letter that is followed by a combining accent for the
//! accented letter.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The one spelling that all spellings of a name share.
pub fn normalized(name: &str) -> Cow<'_, str> {
    if name.contains(is_accent) { Cow::Owned(name.nfc().collect()) } else { Cow::Borrowed(name) }
}

/// The module that a file defines, from its name less the extension: `Été` for `été`.
pub fn module_name(stem: &str) -> String {
    let stem = normalized(stem);
    let mut rest = stem.chars();
    let initial = rest.next().map(|initial| match initial {
        'ß' => 'ẞ',
        _ => initial.to_uppercase().next().unwrap_or(initial),
    });
    initial.into_iter().chain(rest).collect()
}

/// Whether the character is a combining accent.
pub fn is_accent(character: char) -> bool {
    ('\u{300}'..'\u{370}').contains(&character)
}
