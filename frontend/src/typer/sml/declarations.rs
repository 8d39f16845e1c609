//! The declarations that OCaml has no form for.

use catalyst_syntax::{Span, ast};

use crate::core::{Language, Statement};
use crate::env::{Entry, Module, Space};
use crate::provider::capitalized;
use crate::typer::bindings::Level;
use crate::typer::{Typed, Typer};
use crate::types::Shape;

impl Typer<'_> {
    /// `local hidden in shown end`. Both parts stay in the current region, so specs can name them.
    pub(in crate::typer) fn local_declaration(
        &mut self,
        [hidden, shown]: [&[ast::Item]; 2],
        level: Level,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Typed<()> {
        let mut read = |typer: &mut Self, items: &[ast::Item]| {
            match level {
                Level::Local => items.iter().try_for_each(|item| typer.local_item(item, out))?,
                Level::Module => drop(typer.structure(items, out)),
            }
            Typed::Ok(typer.cx.here.frame)
        };
        let start = hidden.last().map_or(span.start, |last| last.span.end);
        let frame = self.scoped(span, |typer| {
            read(typer, hidden)?;
            typer.scoped(Span { start, ..span }, |typer| read(typer, shown))
        })?;
        self.frames.push(self.cx.here.frame, None, Entry::Open(frame), span.end, true);
        Ok(())
    }

    /// `datatype name = datatype path`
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
        let shape = self.store.head(function.body).map(|id| self.store.tycon(id).shape.clone());
        self.bind(Space::Type, &name.text, Entry::Type(function), from);
        let Some(Shape::Variant(cases)) = shape else { return };
        for &id in cases.iter() {
            let case = self.store.case(id);
            let name = match case.kind.constructor() {
                Some(it) => self.program.constructor_name(it, Language::Sml).into(),
                None => self.frames.symbols.text(case.name).clone(),
            };
            self.bind(Space::Constructor, &name, Entry::Constructor(id), from);
        }
    }

    /// If the bindings are just a call of the Basis's `use`, brings in what that file declares.
    /// A file that is not found, or is in another folder, may declare anything.
    pub(in crate::typer) fn follow_use(&mut self, bindings: &[ast::Binding], span: Span) {
        let [ast::Binding { value, .. }] = bindings else { return };
        let ast::ExprKind::Apply(function, args) = &value.kind else { return };
        let ast::ExprKind::Value(path) = &function.kind else { return };
        let is_use = |entry| match entry {
            Entry::Value(it) => {
                self.session.library_files.contains(&self.program.variable(it.var).span.file)
            }
            _ => false,
        };
        let scope = crate::env::Within::Scope(self.env());
        if !self.is_sml()
            || path.name != "use"
            || !self.resolve_within(scope, Space::Value, "use").entry.is_some_and(is_use)
        {
            return;
        }
        let name = match &args[0].1.kind {
            ast::ExprKind::Constant(ast::Constant::String(name)) => String::from_utf8_lossy(name),
            _ => "".into(),
        };
        let stem = name.strip_suffix(".sml").filter(|stem| !stem.contains(['/', '\\']));
        let module = stem.and_then(|stem| self.sml_file(&capitalized(stem), span.file));
        self.open(module.unwrap_or(Module::Unknown(None)), span.end, true);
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
