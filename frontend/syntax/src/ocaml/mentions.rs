//! The names in code that is not parsed, from its tokens alone. Each list may hold too many.

use std::collections::HashSet;

use super::token::{Kind, Token};
use crate::Span;
use crate::ast::{ANY_NAME, HAS_MODULE, INFERRED_PACKAGE, Name, Namespace, PASSED_MODULE, Path};

/// More qualifiers than this start a new path, so that a long one is not quadratic.
const LONGEST_PATH: usize = 64;

#[derive(Default)]
struct Found {
    values: Vec<Path>,
    modules: Vec<Path>,
    seen: HashSet<(Vec<String>, String)>,
}

/// The values and the modules that the tokens may name, or that their syntax stands for.
pub fn names(tokens: &[Token]) -> (Vec<Path>, Vec<Path>) {
    let mut found = Found::default();
    let has_module = tokens.iter().any(|token| token.kind == Kind::Module);
    // The qualifiers before the current token, and the position of the first.
    let (mut prefix, mut start) = (Vec::<String>::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let kind_at = |index: usize| tokens.get(index).map(|it| it.kind);
        let (next, after) = (kind_at(index + 1), kind_at(index + 2));
        start = if prefix.is_empty() { index } else { start };
        let span = tokens[start].span.to(token.span);
        match token.kind {
            // These are within `M.x` and `M.( + )`.
            Kind::Dot if !prefix.is_empty() => continue,
            Kind::LeftParen if after == Some(Kind::RightParen) => continue,
            Kind::Dot | Kind::DotOperator => found.add_indexing(token, next),
            _ if index > 0 && tokens[index - 1].kind == Kind::Backquote => {}
            Kind::Module => found.add(&[], HAS_MODULE, token.span),
            Kind::String | Kind::Extension | Kind::ItemExtension => found.add_interpolated(token),
            Kind::Upper => {
                let name = token.name().text;
                found.add(&prefix, &name, span);
                prefix.push(name);
                let is_qualifier = next == Some(Kind::Dot);
                let is_opened = match is_qualifier {
                    true => !matches!(after, Some(Kind::Upper | Kind::Lower)),
                    false => opens_or_renames(&tokens[..start]),
                };
                if is_opened {
                    found.add(&prefix, ANY_NAME, span);
                }
                let before = start.checked_sub(1).and_then(kind_at);
                let is_only_named = match before {
                    Some(Kind::Module) => next == Some(Kind::Equal),
                    Some(Kind::Include) => false,
                    _ => is_opened && next != Some(Kind::LeftParen),
                };
                if has_module && !is_qualifier && !is_only_named {
                    found.add(&prefix, PASSED_MODULE, span);
                }
                if is_qualifier && prefix.len() <= LONGEST_PATH {
                    continue;
                }
            }
            kind if kind == Kind::Lower || kind.is_operator() => {
                let name = token.name().text;
                found.add(&prefix, &name, span);
                // `M.(x)` may mean an `x` from outside `M`, and `{ M.x }` does.
                if ends_field(next) || index > 0 && tokens[index - 1].kind == Kind::LeftParen {
                    found.add(&[], &name, token.span);
                }
                if kind == Kind::Sign {
                    found.add(&[], &format!("~{name}"), token.span);
                }
            }
            _ => {}
        }
        prefix.clear();
    }
    if let Some(span) = inferred_package(tokens) {
        found.add(&[], INFERRED_PACKAGE, span);
    }
    (found.values, found.modules)
}

/// The start of a `(module M)` or a `(val m)` that has no type.
fn inferred_package(tokens: &[Token]) -> Option<Span> {
    // For each open bracket, its place if it is one of those so far.
    let mut open: Vec<Option<Span>> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if token.kind.closer().is_some() {
            let next = tokens.get(index + 1).map(|it| it.kind);
            let is_package =
                token.kind == Kind::LeftParen && matches!(next, Some(Kind::Module | Kind::Val));
            open.push(is_package.then_some(token.span));
        } else if token.kind.is_closer() {
            if let Some(span) = open.pop().flatten() {
                return Some(span);
            }
        } else if let (Kind::Colon, Some(last)) = (token.kind, open.last_mut()) {
            *last = None;
        }
    }
    None
}

/// The names that the text of an extension node may define.
pub fn defined_names(tokens: &[Token]) -> Vec<(Namespace, Name)> {
    let (mut names, mut keyword) = (Vec::new(), None);
    for (index, token) in tokens.iter().enumerate() {
        let is_local = index > 0 && tokens[index - 1].kind == Kind::Let;
        let lists_parts = matches!(keyword, Some(Kind::Type | Kind::Exception));
        match token.kind {
            Kind::Open | Kind::Include if !is_local => {
                names.push((Namespace::Value, Name { text: ANY_NAME.into(), span: token.span }));
            }
            Kind::And | Kind::Equal | Kind::Colon if lists_parts => {}
            Kind::Let | Kind::And | Kind::External | Kind::Val | Kind::Class | Kind::Module => {
                keyword = Some(token.kind);
            }
            Kind::Type | Kind::Exception => keyword = Some(token.kind),
            Kind::Equal | Kind::Colon => keyword = None,
            _ if keyword.is_none() => {}
            Kind::Upper => names.push((Namespace::Module, token.name())),
            kind if kind == Kind::Lower || kind.is_operator() && !lists_parts => {
                names.push((Namespace::Value, token.name()));
            }
            _ => {}
        }
    }
    names
}

impl Found {
    fn add(&mut self, modules: &[String], name: &str, span: Span) {
        if self.seen.insert((modules.to_vec(), name.to_owned())) {
            let is_module = name.starts_with(char::is_uppercase);
            let list = if is_module { &mut self.modules } else { &mut self.values };
            list.push(Path { modules: modules.to_vec(), name: name.to_owned(), span });
        }
    }

    /// A rewriter may take `%{..}` or `${..}` in a string for code.
    fn add_interpolated(&mut self, string: &Token) {
        let holes = ["%{", "${"].into_iter().flat_map(|start| string.text.split(start).skip(1));
        let code = holes.filter_map(|rest| rest.split('}').next());
        let is_in_path = |it: char| it.is_alphanumeric() || "_'.".contains(it);
        for path in code.flat_map(|code| code.split(|it| !is_in_path(it))) {
            let mut modules = Vec::new();
            for name in path.split('.').filter(|it| !it.is_empty()).take(LONGEST_PATH) {
                if !name.starts_with(char::is_uppercase) {
                    self.add(&modules, name, string.span);
                    break;
                }
                modules.push(name.to_owned());
            }
        }
    }

    /// The functions that `a.(i)`, `a.%[i] <- x` and the like may call.
    fn add_indexing(&mut self, dot: &Token, bracket: Option<Kind>) {
        let (open, close, modules): (_, _, &[&str]) = match bracket {
            Some(Kind::LeftParen) => ('(', ')', &["Array"]),
            Some(Kind::LeftBracket) => ('[', ']', &["String"]),
            Some(Kind::LeftBrace) => ('{', '}', &BIGARRAY_MODULES),
            _ => return,
        };
        if dot.kind == Kind::DotOperator {
            for (several, arrow) in [("", ""), ("", "<-"), (";..", ""), (";..", "<-")] {
                self.add(&[], &format!("{}{open}{several}{close}{arrow}", dot.text), dot.span);
            }
            return;
        }
        for module in modules {
            let module: Vec<String> = module.split('.').map(str::to_owned).collect();
            // The compiler's `-unsafe` picks the last two.
            for name in ["get", "set", "unsafe_get", "unsafe_set"] {
                self.add(&module, name, dot.span);
            }
        }
    }
}

const BIGARRAY_MODULES: [&str; 4] =
    ["Bigarray.Array1", "Bigarray.Array2", "Bigarray.Array3", "Bigarray.Genarray"];

/// Whether a module's name that follows these tokens is opened, included or given another name.
fn opens_or_renames(before: &[Token]) -> bool {
    let mut kinds = before.iter().rev().map(|it| it.kind);
    match kinds.find(|kind| !matches!(kind, Kind::Prefix | Kind::LeftParen)) {
        Some(Kind::Open | Kind::Include) => true,
        Some(Kind::Equal) => kinds.nth(1) == Some(Kind::Module),
        _ => false,
    }
}

fn ends_field(next: Option<Kind>) -> bool {
    matches!(next, Some(Kind::Semi | Kind::RightBrace | Kind::Colon | Kind::Coerce))
}
