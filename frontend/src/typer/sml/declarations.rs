//! The declarations that OCaml has no form for.

use catalyst_syntax::{Span, are_simultaneous, ast};

use crate::core::{Language, Statement};
use crate::env::{Entry, FrameId, Module, Space};
use crate::typer::bindings::Level;
use crate::typer::{Typed, Typer};
use crate::types::{CaseId, Shape};

impl Typer<'_> {
    /// `local hidden in shown end`. Both parts stay in the current region, so specs can name them.
    pub(in crate::typer) fn local_declaration(
        &mut self,
        [hidden, shown]: [&[ast::Item]; 2],
        level: Level,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Typed<()> {
        if are_simultaneous(hidden) {
            return self.simultaneous(shown, level, span, out);
        }
        let start = hidden.last().map_or(span.start, |last| last.span.end);
        let frame = self.scoped(span, |typer| {
            typer.declarations(hidden, level, out)?;
            typer.scoped(Span { start, ..span }, |typer| typer.declarations(shown, level, out))
        })?;
        self.frames.push(self.cx.here.frame, None, Entry::Open(frame), span.end, true);
        Ok(())
    }

    /// Reads each item in the current scope, and only then adds what they declare.
    fn simultaneous(
        &mut self,
        items: &[ast::Item],
        level: Level,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Typed<()> {
        let (mut opened, mut frames) = (Vec::new(), Vec::new());
        for item in items {
            if let ast::ItemKind::Open(module) | ast::ItemKind::Include(module) = &item.kind {
                let is_included = matches!(item.kind, ast::ItemKind::Include(_));
                opened.push((self.module(module, None, out), is_included));
            } else {
                let one = std::slice::from_ref(item);
                frames.push(self.scoped(item.span, |typer| typer.declarations(one, level, out))?);
            }
        }
        for (module, is_included) in opened {
            self.open(module, span.end, is_included);
        }
        for frame in frames {
            self.frames.push(self.cx.here.frame, None, Entry::Open(frame), span.end, true);
        }
        Ok(())
    }

    /// Reads items into the current frame, and returns it.
    fn declarations(
        &mut self,
        items: &[ast::Item],
        level: Level,
        out: &mut Vec<Statement>,
    ) -> Typed<FrameId> {
        match level {
            Level::Local => items.iter().try_for_each(|item| self.local_item(item, out))?,
            Level::Module => drop(self.structure(items, out)),
        }
        Ok(self.cx.here.frame)
    }

    /// `datatype name = datatype path`. It brings the constructors that were declared with `path`.
    /// An abbreviation has none, and neither has a type whose signature does not list them.
    pub(in crate::typer) fn replicate(&mut self, name: &ast::Name, path: &ast::Path) {
        let (found, from) = (self.resolve(Space::Type, path), path.span.end);
        let function = match found.entry {
            Some(Entry::Type(function)) if !found.veiled => function,
            _ => {
                self.bind(Space::Type, &name.text, Entry::Unknown, from);
                // Its constructors may have any names.
                return self.open(Module::Unknown(None), from, true);
            }
        };
        self.bind(Space::Type, &name.text, Entry::Type(function.clone()), from);
        let Some(tycon) = self.store.head(function.body) else { return };
        let Shape::Variant(cases) = self.store.tycon(tycon).shape.clone() else { return };
        let own_name = self.store.tycon(tycon).name.rsplit('.').next();
        let is_datatype = own_name == Some(&*path.name)
            || self.session.sml.replicas.contains(&(tycon, path.name.clone()));
        if !is_datatype {
            return;
        }
        self.session.sml.replicas.insert((tycon, name.text.clone()));
        for &id in cases.iter() {
            let case = self.store.case(id);
            let name = match case.kind.constructor() {
                Some(it) => self.program.constructor_name(it, Language::Sml).into(),
                None => self.frames.symbols.text(case.name).clone(),
            };
            match self.is_declared_beside(path, &name, id) {
                Some(true) => self.bind(Space::Constructor, &name, Entry::Constructor(id), from),
                Some(false) => {}
                None => return self.open(Module::Unknown(None), from, true),
            }
        }
    }

    /// Whether the structure or the scope that has the type `path` has this constructor too, be it
    /// shadowed. `None` if it may.
    fn is_declared_beside(&mut self, path: &ast::Path, name: &str, case: CaseId) -> Option<bool> {
        let within = self.within(&path.modules, path.span).ok()?;
        let kind = self.store.case(case).kind;
        let found = self.frames.find_if(within, Space::Constructor, name, &mut |entry| {
            matches!(entry, Entry::Constructor(other) if self.store.case(*other).kind == kind)
        });
        // A signature that lists a datatype's constructors in another order leaves them unknown.
        let latest = self.frames.find(within, Space::Constructor, name).entry;
        let is_in_doubt = found.open_ended || matches!(latest, Some(Entry::Unknown));
        (found.entry.is_some() || !is_in_doubt).then_some(found.entry.is_some())
    }

    /// Runs `read` on a local `val` or `fun`, which binds the type variables first met in it.
    pub(in crate::typer) fn with_own_type_variables<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = &mut self.cx.type_variables;
        let (count, level) = (outer.named.len(), outer.level.replace(self.store.level + 1));
        let result = read(self);
        self.cx.type_variables.named.truncate(count);
        self.cx.type_variables.level = level;
        result
    }
}
