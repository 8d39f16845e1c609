//! The s-expressions of dune's files.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use catalyst_syntax::decode;

use crate::exit::reason;
use crate::sources::read_bytes;

/// Far deeper than any real file, and shallow enough to recurse on.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug)]
pub struct Sexp {
    pub form: Form,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Form {
    Word(Word),
    List(Vec<Sexp>),
}

/// An atom or a string.
#[derive(Clone, Debug, Default)]
pub struct Word {
    /// Escapes are replaced, and variables are left as `%{name}`.
    pub text: String,
    pub has_variable: bool,
    pub is_quoted: bool,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<File>,
    pub range: Range<usize>,
}

#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// Something in dune's files whose effect cannot be worked out.
#[derive(Clone, Debug)]
pub struct Problem {
    pub place: Place,
    pub what: String,
}

pub fn read(path: &Path) -> Result<Vec<Sexp>, Problem> {
    let bytes = read_bytes(path).map_err(|error| reason(&error));
    let text = bytes.and_then(|bytes| decode(&bytes).map_err(|error| error.to_string()));
    let file = |text| Arc::new(File { path: path.to_owned(), text });
    match text {
        Ok(text) => parse(&file(text)),
        Err(why) => Err(Problem {
            place: Place { file: file(String::new()), range: 0..0 },
            what: format!("this file cannot be read: {why}"),
        }),
    }
}

fn parse(file: &Arc<File>) -> Result<Vec<Sexp>, Problem> {
    let mut parser = Parser { file, at: 0 };
    if parser.eat("(* -*- tuareg -*- *)") {
        return Err(parser.problem(0, "this file is an OCaml program, which catalyst does not run"));
    }
    let items = parser.items(0)?;
    match parser.eat(")") {
        true => Err(parser.problem(parser.at - 1, "this `)` closes nothing")),
        false => Ok(items),
    }
}

impl Sexp {
    pub fn word(&self) -> Option<&Word> {
        match &self.form {
            Form::Word(word) => Some(word),
            Form::List(_) => None,
        }
    }

    /// The text of a word with no variables.
    pub fn literal(&self) -> Option<&str> {
        self.word().filter(|word| !word.has_variable).map(|word| &*word.text)
    }

    /// Quotes take the special meaning from `:standard`, `\` and the like.
    pub fn is_keyword(&self, keyword: &str) -> bool {
        self.word().is_some_and(|word| !word.is_quoted && word.text == keyword)
    }

    pub fn list(&self) -> Option<&[Sexp]> {
        match &self.form {
            Form::Word(_) => None,
            Form::List(items) => Some(items),
        }
    }

    /// The name and the arguments of a stanza, a field or an action.
    pub fn call(&self) -> Option<(&str, &[Sexp])> {
        let (head, arguments) = self.list()?.split_first()?;
        Some((head.literal()?, arguments))
    }

    pub fn problem(&self, what: impl Into<String>) -> Problem {
        let head = self.call().and_then(|_| self.list()?.first());
        Problem { place: head.unwrap_or(self).place.clone(), what: what.into() }
    }
}

/// The arguments of each `(name ...)` among the items.
pub fn fields<'a>(items: &'a [Sexp], name: &str) -> impl Iterator<Item = &'a [Sexp]> {
    items.iter().filter_map(Sexp::call).filter(move |call| call.0 == name).map(|call| call.1)
}

pub fn field<'a>(items: &'a [Sexp], name: &str) -> Option<&'a [Sexp]> {
    fields(items, name).next()
}

/// The `value` of `(name value)`.
pub fn value<'a>(items: &'a [Sexp], name: &str) -> Option<&'a str> {
    field(items, name)?.first()?.literal()
}

/// Whether a stanza's `enabled_if` may turn it off.
pub fn is_conditional(items: &[Sexp]) -> bool {
    field(items, "enabled_if").is_some() && value(items, "enabled_if") != Some("true")
}

struct Parser<'a> {
    file: &'a Arc<File>,
    at: usize,
}

impl<'a> Parser<'a> {
    /// Stops before a `)`, or at the end.
    fn items(&mut self, depth: usize) -> Result<Vec<Sexp>, Problem> {
        let mut items = vec![];
        loop {
            self.take_while(|c| c.is_ascii_whitespace());
            let start = self.at;
            let form = if self.rest().is_empty() || self.rest().starts_with(')') {
                return Ok(items);
            } else if self.eat(";") {
                self.take_while(|c| c != '\n');
                continue;
            } else if self.eat("(") {
                Form::List(self.list(start, depth)?)
            } else if self.rest().starts_with('"') {
                Form::Word(self.string()?)
            } else {
                Form::Word(self.atom()?)
            };
            let place = Place { file: self.file.clone(), range: start..self.at };
            items.push(Sexp { form, place });
        }
    }

    fn list(&mut self, start: usize, depth: usize) -> Result<Vec<Sexp>, Problem> {
        if depth == MAX_DEPTH {
            return Err(self.problem(start, "this list is nested too deeply"));
        }
        let items = self.items(depth + 1)?;
        self.eat(")").then_some(items).ok_or_else(|| self.problem(start, "this `(` is not closed"))
    }

    fn atom(&mut self) -> Result<Word, Problem> {
        let mut word = Word::default();
        while self.rest().starts_with(|c: char| !c.is_ascii_whitespace() && !"();\"".contains(c)) {
            self.character(&mut word)?;
        }
        Ok(word)
    }

    fn string(&mut self) -> Result<Word, Problem> {
        let (start, mut word) = (self.at, Word { is_quoted: true, ..Word::default() });
        if self.block(&mut word)? {
            return Ok(word);
        }
        self.eat("\"");
        while !self.eat("\"") {
            if self.rest().is_empty() {
                return Err(self.problem(start, "this string is not closed"));
            } else if self.eat("\\\n") {
                self.take_while(|c| c == ' ' || c == '\t');
            } else {
                self.character(&mut word)?;
            }
        }
        Ok(word)
    }

    /// Reads the lines that start with `"\|` or `"\>`, and says whether there were any.
    fn block(&mut self, word: &mut Word) -> Result<bool, Problem> {
        let start = self.at;
        loop {
            if self.eat("\"\\>") {
                self.eat(" ");
                word.text += self.take_while(|c| c != '\n');
            } else if self.eat("\"\\|") {
                self.eat(" ");
                while !["\n", "\\\n"].iter().any(|end| self.rest().starts_with(end))
                    && !self.rest().is_empty()
                {
                    self.character(word)?;
                }
            } else {
                return Ok(self.at > start);
            }
            if !self.eat("\\\n") && self.eat("\n") {
                word.text.push('\n');
            }
            self.take_while(|c| c == ' ' || c == '\t');
        }
    }

    /// Adds one character, escape or variable to the word.
    fn character(&mut self, word: &mut Word) -> Result<(), Problem> {
        let start = self.at;
        if self.eat("%{") {
            self.take_while(|c| !c.is_ascii_whitespace() && !"();\"}".contains(c));
            if !self.eat("}") {
                return Err(self.problem(start, "this variable is not closed"));
            }
            word.text += &self.file.text[start..self.at];
            word.has_variable = true;
        } else if word.is_quoted && self.eat("\\") {
            let escaped = self.escape();
            word.text.push(escaped.ok_or_else(|| self.problem(start, "this is no escape"))?);
        } else {
            word.text.extend(self.next());
        }
        Ok(())
    }

    fn escape(&mut self) -> Option<char> {
        let (digits, radix) = match self.next()? {
            'n' => return Some('\n'),
            'r' => return Some('\r'),
            't' => return Some('\t'),
            'b' => return Some('\u{8}'),
            plain @ ('\\' | '\'' | '"' | '%') => return Some(plain),
            'x' => (self.at..self.at + 2, 16),
            '0'..='9' => (self.at - 1..self.at + 2, 10),
            _ => return None,
        };
        let byte = u8::from_str_radix(self.file.text.get(digits.clone())?, radix).ok()?;
        self.at = digits.end;
        Some(byte.into())
    }

    fn rest(&self) -> &'a str {
        &self.file.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// At the one-byte character that starts at `start`.
    fn problem(&self, start: usize, what: &str) -> Problem {
        let place = Place { file: self.file.clone(), range: start..start + 1 };
        Problem { place, what: what.to_owned() }
    }
}

#[cfg(test)]
pub mod tests {
    use super::{Arc, File, Form, Problem, Sexp, parse};

    pub fn parsed(text: &str) -> Result<Vec<Sexp>, Problem> {
        parse(&Arc::new(File { path: "dune".into(), text: text.to_owned() }))
    }

    fn shown(items: &[Sexp]) -> String {
        let show = |item: &Sexp| match &item.form {
            Form::Word(word) if word.has_variable => format!("${}", word.text),
            Form::Word(word) => format!("<{}>", word.text),
            Form::List(items) => format!("({})", shown(items)),
        };
        items.iter().map(show).collect()
    }

    #[test]
    fn words_are_read_as_dune_reads_them() {
        for (text, expected) in [
            ("(a \"b; )\" c) ; (d\n(e)", "(<a><b; )><c>)(<e>)"),
            (r#"a\b"\x41\066\"\\"c"#, r#"<a\b><AB"\><c>"#),
            ("\"a\\\n   b\"", "<ab>"),
            ("(\"\\| a \") \\n\n  \"\\> b\\n %{\n c)", "(<a \") \n\nb\\n %{\n><c>)"),
            (r#"%{dep:a}.ml "\%{a}" 5%"#, "$%{dep:a}.ml<%{a}><5%>"),
        ] {
            assert_eq!(shown(&parsed(text).unwrap()), expected, "{text}");
        }
    }

    #[test]
    fn a_malformed_file_has_a_problem_at_the_right_place() {
        let deep = "(".repeat(100_000);
        for (text, at) in
            [("(a (b)", 0), ("a)", 1), ("(a \"b)", 3), ("\"\\é\"", 1), ("(%{a)", 1), (&deep, 100)]
        {
            assert_eq!(parsed(text).unwrap_err().place.range.start, at, "{text}");
        }
    }
}
