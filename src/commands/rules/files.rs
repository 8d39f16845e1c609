//! The files of `@disk` relations.

use std::fs;
use std::path::Path;

use catalyst_syntax::{MAX_FILE_SIZE, decode};

use crate::annotate::uninterrupted;
use crate::exit::reason;
use crate::sources::unreadable;

/// A fact file is UTF-8 or, unless it is larger than a source file can be, UTF-16. No code page is
/// guessed, since a wrong guess would change its strings in silence.
pub fn read(path: &Path) -> Result<String, String> {
    let advice = "each fact folder (-F) needs a file for every `@disk @edb` relation";
    let bytes = fs::read(path)
        .map_err(|error| format!("{}; {advice}", unreadable(path, &reason(&error))))?;
    let is_utf16 =
        matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [_, 0, ..] | [0, _, ..]);
    let refuse = |valid: &[u8]| {
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        unreadable(path, &format!("line {line} is not UTF-8; save the file as UTF-8"))
    };
    if bytes.len() > MAX_FILE_SIZE {
        return String::from_utf8(bytes)
            .map_err(|error| refuse(&error.as_bytes()[..error.utf8_error().valid_up_to()]));
    }
    match str::from_utf8(&bytes) {
        Err(error) if !is_utf16 => Err(refuse(&bytes[..error.valid_up_to()])),
        _ => decode(&bytes).map_err(|error| unreadable(path, &error.to_string())),
    }
}

/// Writes each relation's text beside its file, and replaces the files once all are whole.
pub fn write_all(folder: &Path, tables: &[(&str, String)]) -> Result<(), String> {
    if tables.is_empty() { Ok(()) } else { uninterrupted(|| replace_all(folder, tables)) }
}

fn replace_all(folder: &Path, tables: &[(&str, String)]) -> Result<(), String> {
    let fail =
        |path: &Path, error| format!("cannot write `{}`: {}", path.display(), reason(&error));
    let draft = |name: &str| folder.join(format!(".{name}.tsv.{}", std::process::id()));
    let target = |name: &str| folder.join(format!("{name}.tsv"));
    fs::create_dir_all(folder).map_err(|error| fail(folder, error))?;
    let write = |(name, text): &(&str, String)| {
        fs::write(draft(name), text).map_err(|it| fail(&target(name), it))
    };
    let rename = |(name, _): &(&str, String)| {
        fs::rename(draft(name), target(name)).map_err(|it| fail(&target(name), it))
    };
    let result =
        tables.iter().try_for_each(write).and_then(|()| tables.iter().try_for_each(rename));
    if result.is_err() {
        for (name, _) in tables {
            // Some drafts were never made, or have been renamed.
            let _ = fs::remove_file(draft(name));
        }
    }
    result
}
