//! Insertions into a file as it was saved, whatever its encoding and line ends.

use catalyst_syntax::decode;

use super::{Insertion, apply};

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Latin1,
    Utf16(fn(u16) -> [u8; 2]),
}

/// `bytes` with the insertions and no other change, unless `bytes` does not hold `text`.
pub fn insert(bytes: &[u8], text: &str, insertions: &[Insertion]) -> Option<Vec<u8>> {
    let wanted = apply(text, insertions);
    let (little, big) = (Encoding::Utf16(u16::to_le_bytes), Encoding::Utf16(u16::to_be_bytes));
    [Encoding::Utf8, Encoding::Latin1, little, big]
        .into_iter()
        .filter_map(|encoding| encoding.insert(bytes, text, insertions))
        .find(|result| decode(result).is_ok_and(|decoded| decoded == wanted))
}

impl Encoding {
    /// Walks `bytes` and `text` together, and fails where they differ.
    fn insert(self, bytes: &[u8], text: &str, insertions: &[Insertion]) -> Option<Vec<u8>> {
        let (cr, lf) = (self.encode("\r"), self.encode("\n"));
        let marks = [self.encode("\u{feff}"), Encoding::Utf8.encode("\u{feff}")];
        let mut at = marks.iter().find(|mark| bytes.starts_with(mark)).map_or(0, Vec::len);
        let mut line_end = None;
        let mut offsets = vec![];
        for (offset, character) in text.char_indices() {
            let here = insertions[offsets.len()..].iter().take_while(|one| one.0 == offset);
            offsets.extend(here.map(|_| at));
            let rest = &bytes[at..];
            if character == '\n' {
                let returns = rest.chunks(cr.len()).take_while(|unit| *unit == cr).count();
                let is_paired = rest[returns * cr.len()..].starts_with(&lf);
                let end = if is_paired { "\r".repeat(returns) + "\n" } else { "\r".to_owned() };
                at += self.length_at(rest, &end)?;
                line_end.get_or_insert(end);
            } else {
                at += self.length_at(rest, character.encode_utf8(&mut [0; 4]))?;
            }
        }
        let mut result = bytes.to_vec();
        for (at, (_, added)) in offsets.into_iter().zip(insertions).rev() {
            let added = added.replace('\n', line_end.as_deref().unwrap_or("\n"));
            result.splice(at..at, self.encode(&added));
        }
        Some(result)
    }

    fn length_at(self, bytes: &[u8], expected: &str) -> Option<usize> {
        let expected = self.encode(expected);
        bytes.starts_with(&expected).then_some(expected.len())
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Latin1 => text.chars().map(|c| u8::try_from(c).unwrap_or(0)).collect(),
            Encoding::Utf16(bytes) => text.encode_utf16().flat_map(bytes).collect(),
        }
    }
}
