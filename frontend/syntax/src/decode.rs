//! Bytes as people save them, to the text that every span points into.

/// The largest source file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MB; split it or exclude it", MAX_FILE_SIZE >> 20)]
    TooLarge,
    #[error("the file starts as UTF-16 but is not valid UTF-16; save it as UTF-8")]
    BrokenUtf16,
}

/// Reads UTF-8, UTF-16 (each with or without a byte-order mark) or, failing those, Latin-1.
/// Every line of the result ends in a bare `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_SIZE {
        return Err(DecodeError::TooLarge);
    }
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        // A program starts with an ASCII character, and never has a NUL so early.
        [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => eight_bit(bytes),
    };
    Ok(if text.contains('\r') { unix_lines(&text) } else { text })
}

fn eight_bit(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DecodeError::BrokenUtf16) };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .collect::<Result<_, _>>()
        .map_err(|_| DecodeError::BrokenUtf16)
}

/// A file converted to CRLF twice has `\r\r\n`, which OCaml too takes for one line end.
fn unix_lines(text: &str) -> String {
    let lines = text.split_inclusive('\n').map(|line| match line.strip_suffix('\n') {
        Some(line) => [line.trim_end_matches('\r'), "\n"],
        None => [line, ""],
    });
    lines.flatten().collect::<String>().replace('\r', "\n")
}
