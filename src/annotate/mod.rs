//! Inferred specs as text: as a `.spec` file, or as comments in the source.

mod bytes;
mod save;

use catalyst_frontend::core::{Program, VarId, Variable};
use catalyst_syntax::FileId;

pub use self::bytes::insert;
pub use self::save::{replace_file, uninterrupted};

/// The inferred spec of a definition, as an item.
pub struct Inferred<'a> {
    pub variable: &'a Variable,
    pub item: &'a str,
}

/// Text to put at a byte offset of a decoded file.
pub type Insertion = (usize, String);

/// Those of the items that are for a file's definitions, in source order.
pub fn inferred_in<'a>(
    program: &'a Program,
    items: &'a [(VarId, String)],
    file: FileId,
) -> Vec<Inferred<'a>> {
    let all = items.iter().map(|(var, item)| Inferred { variable: program.variable(*var), item });
    let mut own: Vec<_> = all.filter(|one| one.variable.span.file == file).collect();
    own.sort_by_key(|one| one.variable.span);
    own
}

impl Inferred<'_> {
    /// A line of a `.spec` file. There a name means its last definition, so the spec of an
    /// earlier one is only a comment.
    pub fn as_line(&self, program: &Program) -> String {
        let Variable { name, path, span, .. } = self.variable;
        let item = path.iter().map(|outer| format!("{outer}.")).collect::<String>() + self.item;
        let is_hidden = program.variables.iter().any(|other| {
            (other.span.file, &other.name, &other.path) == (span.file, name, path)
                && other.span.start > span.start
        });
        if is_hidden { format!("(* hidden by a later `{name}`: {item} *)\n") } else { item + ";\n" }
    }

    /// A comment for the place before the definition's keyword. It must begin its line.
    pub fn as_comment(&self, text: &str) -> Option<Insertion> {
        let keyword = keyword_before(&text[..self.variable.span.start as usize])?;
        let line = &text[text[..keyword].rfind('\n').map_or(0, |end| end + 1)..keyword];
        let indent = &line[..line.len() - line.trim_start().len()];
        let comment = format!("(*: {} *)", self.item.replace('\n', &format!("\n{indent}    ")));
        Some(match indent == line {
            true => (keyword - line.len(), format!("{indent}{comment}\n")),
            false => (keyword, format!("\n{indent}  {comment}\n{indent}  ")),
        })
    }
}

/// `text` with the insertions, which are in order.
pub fn apply(text: &str, insertions: &[Insertion]) -> String {
    let mut result = text.to_owned();
    insertions.iter().rev().for_each(|(offset, added)| result.insert_str(*offset, added));
    result
}

fn keyword_before(text: &str) -> Option<usize> {
    let mut words = text.rsplit(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
    let keyword = words.find(|word| ["let", "and", "fun", "val"].contains(word))?;
    Some(keyword.as_ptr().addr() - text.as_ptr().addr())
}
