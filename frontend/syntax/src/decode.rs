//! Bytes as people save them, to the text that every span points into.

use std::borrow::Cow;

/// The largest source file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MB; split it or exclude it", MAX_FILE_SIZE >> 20)]
    TooLarge,
    #[error("the file starts as UTF-16 but is not valid UTF-16; save it as UTF-8")]
    BrokenUtf16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Unicode,
    Latin1,
}

/// Reads UTF-8, UTF-16 (each with or without a byte-order mark) or, failing those, Latin-1.
/// Every line of the result ends in a bare `\n`. [`crate::Saved`] keeps what this drops.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let (text, _) = characters(bytes)?;
    if !text.contains('\r') {
        return Ok(text.into_owned());
    }
    let lines = line_ends(&text).map(|(line, end)| [line, if end.is_empty() { "" } else { "\n" }]);
    Ok(lines.flatten().collect())
}

/// The text with its line ends as they were saved.
pub(crate) fn characters(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding), DecodeError> {
    if bytes.len() > MAX_FILE_SIZE {
        return Err(DecodeError::TooLarge);
    }
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return Ok(eight_bit(rest)),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        // A program starts with an ASCII character, and never has a NUL so early.
        [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => return Ok(eight_bit(bytes)),
    };
    Ok((text.into(), Encoding::Unicode))
}

/// Each line, and what ends it. A file converted to CRLF twice has `\r\r\n`, which OCaml too takes
/// for one line end. Each `\r` that leads to no `\n` ends a line of its own.
pub(crate) fn line_ends(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split_inclusive('\n').flat_map(|whole| {
        let body = whole.strip_suffix('\n').map_or(whole, |line| line.trim_end_matches('\r'));
        let (early, last) = body.split_at(body.rfind('\r').map_or(0, |at| at + 1));
        early.split_terminator('\r').map(|line| (line, "\r")).chain([(last, &whole[body.len()..])])
    })
}

fn eight_bit(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    match str::from_utf8(bytes) {
        Ok(text) => (text.into(), Encoding::Unicode),
        Err(_) => (bytes.iter().map(|&byte| char::from(byte)).collect(), Encoding::Latin1),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DecodeError::BrokenUtf16) };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .collect::<Result<_, _>>()
        .map_err(|_| DecodeError::BrokenUtf16)
}
