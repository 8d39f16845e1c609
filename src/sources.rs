//! The texts that a run has read, and lines and columns in them.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use catalyst_syntax::{FileId, MAX_FILE_SIZE, Saved, decode};
use serde::{Deserialize, Serialize};

use crate::exit::reason;

#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
}

#[derive(Debug)]
pub struct Source {
    /// The path as the user would write it, or a description such as `<expression>`.
    pub name: String,
    pub text: Arc<str>,
    pub saved: Saved,
    line_starts: OnceLock<Vec<usize>>,
}

/// Both count from 1. A column counts characters, so a tab is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        let (name, text) = (name.into(), text.into());
        self.files.push(Source {
            name,
            text,
            saved: Saved::default(),
            line_starts: OnceLock::new(),
        });
        FileId(self.files.len() as u32 - 1)
    }

    /// Reads and decodes a file. The error is a whole message, which names the file.
    pub fn read(&mut self, path: &Path) -> Result<FileId, String> {
        let bytes = read_bytes(path).map_err(|error| unreadable(path, &reason(&error)))?;
        let text = decode(&bytes).map_err(|error| unreadable(path, &error.to_string()))?;
        let file = self.add(path.to_string_lossy(), text);
        self.files[file.0 as usize].saved = Saved::of(&bytes);
        Ok(file)
    }

    /// Adds a text that is to take the place of the file at `path`, and be saved as that was.
    pub fn add_unsaved(&mut self, path: &Path, text: Arc<str>) -> FileId {
        let file = self.add(path.to_string_lossy(), text);
        let saved = Saved::of(&read_bytes(path).unwrap_or_default());
        self.files[file.0 as usize].saved = saved.after_editing();
        file
    }

    pub fn get(&self, id: FileId) -> Option<&Source> {
        self.files.get(id.0 as usize)
    }

    pub fn named(&self, name: &str) -> Option<&Source> {
        self.files.iter().find(|source| source.name == name)
    }

    pub fn name(&self, id: FileId) -> &str {
        &self.files[id.0 as usize].name
    }

    pub fn text(&self, id: FileId) -> &str {
        &self.files[id.0 as usize].text
    }
}

impl Source {
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.boundary(offset);
        let line = self.line_index(offset);
        let column = self.text[self.line_starts()[line]..offset].chars().count();
        Position { line: line + 1, column: column + 1 }
    }

    /// The start of the character at `offset`. The end of the file is on its last line.
    pub fn boundary(&self, offset: usize) -> usize {
        let end = self.text.strip_suffix('\n').unwrap_or(&self.text).len();
        (0..=offset.min(end)).rfind(|&offset| self.text.is_char_boundary(offset)).unwrap_or(0)
    }

    /// Counts from 0.
    pub fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, with its newline.
    pub fn line_range(&self, index: usize) -> Range<usize> {
        let start = |index| self.line_starts().get(index).copied().unwrap_or(self.text.len());
        start(index)..start(index + 1)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(offset, _)| offset + 1);
            [0].into_iter().chain(later).collect()
        })
    }
}

/// Stops just past the size limit, so that a huge file is refused at once.
pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let limit = MAX_FILE_SIZE as u64 + 1;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize);
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn unreadable(path: &Path, why: &str) -> String {
    format!("cannot read `{}`: {why}", path.display())
}
