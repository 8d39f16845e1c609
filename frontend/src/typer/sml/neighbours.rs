//! Structures, functors and signatures that a file names, but only a file near it declares.
//!
//! Nothing is known of such a name. If the other file has specs, they may make demands of this one,
//! which would pass unchecked.

use catalyst_syntax::{Diagnostic, FileId, Span, ast, parse_sml};

use super::rules::flattened;
use crate::env::Space;
use crate::library;
use crate::typer::Typer;
use crate::typer::lookup::Resolved;

/// What the top level of a file with specs declares, less the structures that ask nothing of users.
pub(super) type Declared = Vec<(Space, String)>;

impl Typer<'_> {
    /// Reports a name that is not in scope, if a file with specs declares it. `found` is the
    /// outcome of looking it up.
    pub(in crate::typer) fn demand_use(
        &mut self,
        found: &Resolved,
        space: Space,
        name: &str,
        span: Span,
    ) {
        let is_known = found.entry.is_some() || !found.candidates.entries.is_empty();
        if is_known || !self.is_sml() || !self.is_reporting() {
            return;
        }
        let is_module = space == Space::Module;
        if is_module && (name == "General" || library::sml_file(name).is_some()) {
            return;
        }
        let (session, provider) = (&mut self.session.sml, &mut self.provider);
        let near = session.neighbours.entry(span.file);
        let near = near.or_insert_with(|| provider.sml_neighbours(span.file));
        let home = near.iter().filter_map(|files| files.implementation).find(|&file| {
            let read = || declared(file, &provider.text(file));
            let all = session.declared.entry(file).or_insert_with(read);
            all.iter().any(|it| it.0 == space && it.1 == name)
        });
        let Some(home) = home else { return };
        if is_module && self.is_in_own_file(name, span.file) {
            return;
        }
        let message = format!("`{name}` is declared in a file with specs that no `use` brings in");
        let mut error = Diagnostic::error("sml-use", span, message);
        let start = Span { file: home, start: 0, end: 0 };
        error.labels.push((start, "this file declares it".into()));
        error.notes.push("add a `use` of that file here, so that its specs are checked".into());
        self.report(Some(error));
    }

    /// Whether the file that is named after a module declares it.
    fn is_in_own_file(&mut self, name: &str, user: FileId) -> bool {
        let file = self.sml_file(name, user);
        file.is_some_and(|file| self.member(&file, Space::Module, name).entry.is_some())
    }
}

/// Whether a condition is followed by more of its spec's type.
fn has_precondition(specs: &str) -> bool {
    specs.split('}').skip(1).any(|rest| {
        let rest = rest.trim_start_matches(|it: char| it.is_whitespace() || it == ')');
        ["->", ",", "as", "(*"].iter().any(|next| rest.starts_with(next))
    })
}

fn declared(file: FileId, text: &str) -> Declared {
    let parsed = text.contains("(*:").then(|| parse_sml(file, text).ok()).flatten();
    let Some(parsed) = parsed.filter(|it| !it.spec_comments.is_empty()) else { return Vec::new() };
    let demands = parsed.spec_comments.iter().any(|it| has_precondition(&text[it.inner.range()]));
    let names = flattened(&parsed.tree).into_iter().filter_map(|item| match item {
        ast::ItemKind::Module(name, module)
            if demands || matches!(module.kind, ast::ModuleExprKind::Functor(..)) =>
        {
            Some((Space::Module, name.text.clone()))
        }
        ast::ItemKind::ModuleType(name, _) => Some((Space::ModuleType, name.text.clone())),
        _ => None,
    });
    names.collect()
}
