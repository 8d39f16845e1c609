//! What decoding takes out of a file. A string literal holds the bytes that were saved, so its
//! value cannot be read from the decoded text alone.

use std::borrow::Cow;
use std::sync::Arc;

use crate::decode::{Encoding, characters, line_ends};

/// The encoding and the line ends of a file. The default is UTF-8 with `\n`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Saved {
    is_latin1: bool,
    /// How the first line ends, if not in a bare `\n`.
    usual: Option<Arc<str>>,
    /// The line ends that differ from the first, by the offset of their `\n` in the decoded text.
    unusual: Arc<[(u32, Box<str>)]>,
}

impl Saved {
    /// No compiler reads UTF-16, so such a file counts as the UTF-8 that it would be converted to.
    pub fn of(bytes: &[u8]) -> Saved {
        let Ok((text, encoding)) = characters(bytes) else { return Saved::default() };
        let saved = Saved { is_latin1: encoding == Encoding::Latin1, ..Saved::default() };
        if !text.contains('\r') {
            return saved;
        }
        let (mut usual, mut unusual, mut offset) = (None, Vec::new(), 0);
        for (line, end) in line_ends(&text).filter(|(_, end)| !end.is_empty()) {
            offset += line.len() as u32;
            if *usual.get_or_insert(end) != end {
                unusual.push((offset, end.into()));
            }
            offset += 1;
        }
        Saved { usual: usual.map(Arc::from), unusual: unusual.into(), ..saved }
    }

    /// How another text of the same file may be saved. If its line ends are mixed, it is not known
    /// which are where. They all count as `\r\n`, whose `\r` a string may or may not keep.
    #[must_use]
    pub fn after_editing(self) -> Saved {
        let usual = if self.unusual.is_empty() { self.usual } else { Some("\r\n".into()) };
        Saved { usual, unusual: Arc::default(), ..self }
    }

    /// The bytes that were saved for some characters of the decoded text.
    pub fn bytes<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        let latin1 = || text.chars().map(|it| u8::try_from(it).ok()).collect::<Option<Vec<_>>>();
        self.is_latin1.then(latin1).flatten().map_or(Cow::Borrowed(text.as_bytes()), Cow::Owned)
    }

    pub(crate) fn is_latin1(&self) -> bool {
        self.is_latin1
    }

    /// The part of the decoded text that starts at the offset `start`, with its line ends as saved.
    pub(crate) fn with_line_ends<'t>(&self, text: &'t str, start: u32) -> Cow<'t, str> {
        let Some(usual) = self.usual.as_deref().filter(|_| text.contains('\n')) else {
            return Cow::Borrowed(text);
        };
        let mut restored = String::with_capacity(text.len());
        for (index, character) in text.char_indices() {
            if character != '\n' {
                restored.push(character);
                continue;
            }
            let found = self.unusual.binary_search_by_key(&(start + index as u32), |it| it.0);
            restored += found.map_or(usual, |found| &self.unusual[found].1);
        }
        Cow::Owned(restored)
    }
}
