//! dune's small languages for sets: ordered sets, predicates and globs.

use std::path::Path;

use super::sexp::{self, Problem, Sexp};
use super::tree::{Dir, Tree};

/// Where an ordered set is written, which is where its `:include` looks.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub tree: &'a Tree,
    pub dir: &'a Dir,
    /// Whether the build makes the file at a path.
    pub is_made: &'a dyn Fn(&Path) -> bool,
}

impl Site<'_> {
    /// The value of an ordered set. `element` gives that of one word.
    pub fn ordered_set<T: Clone + PartialEq>(
        self,
        items: &[Sexp],
        standard: &[T],
        element: &dyn Fn(&Sexp) -> Result<Vec<T>, Problem>,
    ) -> Result<Vec<T>, Problem> {
        let mut set = vec![];
        // `a \ b \ c` is `a \ (b \ c)`.
        for part in items.rsplit(|item| item.is_keyword("\\")) {
            let removed = std::mem::take(&mut set);
            if let [keyword, file] = part
                && keyword.is_keyword(":include")
            {
                set = self.ordered_set(&self.included(file)?, standard, element)?;
            } else {
                for item in part {
                    set.extend(match item.list() {
                        Some(inner) => self.ordered_set(inner, standard, element)?,
                        None if item.is_keyword(":standard") => standard.to_vec(),
                        None if item.is_keyword(":include") => {
                            return Err(item.problem("`:include` needs a list of its own"));
                        }
                        None => element(item)?,
                    });
                }
            }
            set.retain(|member| !removed.contains(member));
        }
        Ok(set)
    }

    fn included(self, file: &Sexp) -> Result<Vec<Sexp>, Problem> {
        let path = self.tree.path(self.dir, file);
        let path = path.filter(|path| !(self.is_made)(path) && path.is_file());
        let path = path.ok_or_else(|| file.problem("this file is not known before the build"))?;
        let items = sexp::read(&path)?;
        match find_include(&items) {
            Some(nested) => Err(nested.problem("an included file cannot use `:include`")),
            None => Ok(items),
        }
    }
}

fn find_include(items: &[Sexp]) -> Option<&Sexp> {
    items.iter().find_map(|item| match item.list() {
        Some(inner) => find_include(inner),
        None => item.is_keyword(":include").then_some(item),
    })
}

/// Whether a name meets a predicate over globs. `standard` is whether it meets `:standard`.
pub fn meets(predicate: &[Sexp], name: &str, standard: bool) -> bool {
    let one = |item: &Sexp| match (item.call(), item.list(), item.word()) {
        (Some(("or", rest)), ..) => meets(rest, name, standard),
        (Some(("not", rest)), ..) => !meets(rest, name, standard),
        (Some(("and", rest)), ..) => rest.chunks(1).all(|part| meets(part, name, standard)),
        (_, Some(inner), _) => meets(inner, name, standard),
        _ if item.is_keyword(":standard") => standard,
        (.., word) => word.is_some_and(|word| matches_glob(&word.text, name)),
    };
    let parts = predicate.rsplit(|item| item.is_keyword("\\"));
    parts.fold(false, |is_removed, part| !is_removed && part.iter().any(one))
}

pub fn matches_glob(glob: &str, name: &str) -> bool {
    if glob.starts_with('*') && !glob.starts_with("**") && name.starts_with('.') {
        return false;
    }
    let name: Vec<char> = name.chars().collect();
    let mut start = vec![false; name.len() + 1];
    start[0] = true;
    advance(&mut glob.chars(), &name, start, 0).0[name.len()]
}

/// Given which prefixes of `name` match so far, gives those that match after the glob too. Inside
/// braces it stops after a `,` or a `}`, and says whether another alternative follows.
fn advance(
    glob: &mut std::str::Chars,
    name: &[char],
    mut ends: Vec<bool>,
    depth: u8,
) -> (Vec<bool>, bool) {
    let step = |ends: &[bool], fits: &dyn Fn(char) -> bool| {
        let moved = ends.iter().zip(name).map(|(&is_end, &next)| is_end && fits(next));
        [false].into_iter().chain(moved).collect::<Vec<_>>()
    };
    while let Some(symbol) = glob.next() {
        match symbol {
            ',' | '}' if depth > 0 => return (ends, symbol == ','),
            '{' if depth < u8::MAX => {
                let start = std::mem::replace(&mut ends, vec![false; name.len() + 1]);
                let mut has_more = true;
                while has_more {
                    let (found, more) = advance(glob, name, start.clone(), depth + 1);
                    ends.iter_mut().zip(found).for_each(|(end, found)| *end |= found);
                    has_more = more;
                }
            }
            '*' => (1..ends.len()).for_each(|index| ends[index] |= ends[index - 1]),
            '?' => ends = step(&ends, &|_| true),
            '[' => {
                let set: Vec<char> = glob.take_while(|&c| c != ']').collect();
                let (is_negated, set) =
                    set.strip_prefix(&['!']).map_or((false, &*set), |s| (true, s));
                ends = step(&ends, &|next| is_in(set, next) != is_negated);
            }
            _ => {
                let wanted = if symbol == '\\' { glob.next() } else { Some(symbol) };
                ends = step(&ends, &|next| Some(next) == wanted);
            }
        }
    }
    (ends, false)
}

fn is_in(mut set: &[char], wanted: char) -> bool {
    loop {
        set = match *set {
            [] => return false,
            [low, '-', high, ..] if (low..=high).contains(&wanted) => return true,
            [_, '-', _, ref rest @ ..] => rest,
            [one, ..] if one == wanted => return true,
            [_, ref rest @ ..] => rest,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::meets;
    use crate::project::dune::sexp::tests::parsed;

    #[test]
    fn predicates_and_globs_choose_names() {
        for (predicate, wanted, unwanted) in [
            ("*.ml", "a.ml", ".a.ml"),
            ("*.ml{,i}", "a.mli", "a.mll"),
            ("{a,b{c,d}}?", "bdx", "bx"),
            ("[a-c][!x]", "by", "bx"),
            ("a\\*", "a*", "ab"),
            (":standard \\ test* old", "lib", "tests"),
            ("* \\ a* \\ ab", "ab", "ac"),
            ("(and a* (not *z)) b", "ay", "az"),
        ] {
            let items = parsed(predicate).unwrap();
            assert!(meets(&items, wanted, true) && !meets(&items, unwanted, true), "{predicate}");
        }
    }
}
