//! What a `dune` file says about who can name its modules.

use std::fs;
use std::path::Path;

use super::module_name;

#[derive(Debug, Default, PartialEq)]
pub struct Dune {
    /// Whether it builds a library, a program or a test.
    pub has_targets: bool,
    /// The module names of its wrapped libraries: others write `Name.Module`.
    pub wrappers: Vec<String>,
    /// Whether it has a library whose modules others name directly.
    pub unwrapped: bool,
    /// Whether the folders below belong to it.
    pub includes_subfolders: bool,
    /// The modules that `-open` opens in all its files.
    pub opens: Vec<String>,
    /// The modules whose files it mentions, which its rules may make.
    pub mentioned: Vec<String>,
    /// Whether it copies in files from other folders.
    pub copies: bool,
}

impl Dune {
    pub fn read(folder: &Path) -> Option<Self> {
        let file = Some(folder.join("dune")).filter(|file| file.is_file())?;
        Some(Self::parse(&String::from_utf8_lossy(&fs::read(file).ok()?)))
    }

    fn parse(text: &str) -> Self {
        let lines = text.lines().map(|line| line.split(';').next().unwrap_or(line));
        let text = lines.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> = text.split_whitespace().map(|word| word.trim_matches('"')).collect();
        let mut dune = Self::default();
        let mut depth = 0_usize;
        let stanzas = words.split_inclusive(|word| {
            depth = (depth + usize::from(*word == "(")).saturating_sub(usize::from(*word == ")"));
            depth == 0
        });
        for stanza in stanzas {
            let targets = ["library", "executable", "executables", "test", "tests"];
            dune.has_targets |= stanza.get(1).is_some_and(|kind| targets.contains(kind));
            match stanza {
                ["(", "include_subdirs", mode, ..] => dune.includes_subfolders = *mode != "no",
                ["(", "copy_files" | "copy_files#", ..] => dune.copies = true,
                ["(", "library", ..] if field(stanza, "wrapped") == Some("false") => {
                    dune.unwrapped = true;
                }
                ["(", "library", ..] => {
                    let name = field(stanza, "name").or(field(stanza, "public_name"));
                    dune.wrappers.extend(name.map(module_name));
                }
                _ => {}
            }
        }
        let opens = words.windows(2).filter(|pair| pair[0] == "-open");
        dune.opens = opens.map(|pair| pair[1].to_owned()).collect();
        let stems = words.iter().filter_map(|w| w.strip_suffix(".ml").or(w.strip_suffix(".mli")));
        let is_local = |stem: &&str| !stem.contains(['/', '.', '*', ':']);
        dune.mentioned = stems.filter(is_local).map(module_name).collect();
        dune
    }
}

fn field<'a>(stanza: &[&'a str], name: &str) -> Option<&'a str> {
    stanza.windows(3).find(|words| words[..2] == ["(", name]).map(|words| words[2])
}

#[cfg(test)]
mod tests {
    use super::Dune;

    #[test]
    fn only_libraries_are_visible_from_outside() {
        let library = "(include_subdirs unqualified)\n(library ; (wrapped false)\n (name my_lib))";
        let wrappers = vec!["My_lib".to_owned()];
        let expected =
            Dune { has_targets: true, wrappers, includes_subfolders: true, ..Dune::default() };
        assert_eq!(Dune::parse(library), expected);

        let program = "(executable (name main) (flags (:standard -open My_lib))))";
        let opens = vec!["My_lib".to_owned()];
        assert_eq!(Dune::parse(program), Dune { has_targets: true, opens, ..Dune::default() });

        assert!(Dune::parse("(library (name a) (wrapped false))").unwrapped);
    }
}
