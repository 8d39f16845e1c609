//! The files that `use` brings in.
//!
//! `use` is a function. It adds a file's declarations to the top level whenever it is called, and
//! the compiler sees them from the next top-level `;` on.

use catalyst_syntax::{Diagnostic, Span, ast, module_name, sml_comments};

use crate::core::{Language, VarId};
use crate::env::{Entry, FrameId, Module, Space, Veil, Within};
use crate::typer::Typer;
use crate::{ModuleFiles, RegionKind};

/// What a unit has done with `use` so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Uses {
    /// Whether the declaration being read names it.
    is_named: bool,
    /// Whether some code has it in a way that is not followed, so that any call may load a file.
    has_escaped: bool,
    /// The frames of the files that it has run, directly or not. Each follows those that it runs.
    pub(super) files: Vec<FrameId>,
    /// The values that it and those files take from the Basis or from another file's structure.
    pub(super) borrowed: Vec<(ast::Path, VarId)>,
}

impl Typer<'_> {
    pub(super) fn note_if_use(&mut self, path: &ast::Path) {
        self.cx.sml.uses.is_named |= self.is_use(path);
    }

    /// A file in which `use` has escaped may load others whenever its code is called.
    pub(super) fn inherit_escaped_use(&mut self, file: &Module) {
        let Module::Structure(frame) = file else { return };
        let uses = self.session.sml.uses.get(frame);
        self.cx.sml.uses.has_escaped |= uses.is_some_and(|it| it.has_escaped);
    }

    /// After a declaration of values, brings in what the files that it loads declare. A file that
    /// is not known, is not found, or is in another folder, may declare anything.
    pub(in crate::typer) fn follow_use(&mut self, bindings: &[ast::Binding], span: Span) {
        use ast::ExprKind::{Constant, Fun, Function, Value};
        if !self.is_sml() || self.session.library_files.contains(&span.file) {
            return;
        }
        let is_named = std::mem::take(&mut self.cx.sml.uses.is_named);
        let paths = match bindings {
            [only] => self.loaded_paths(&only.value),
            _ => None,
        };
        self.cx.sml.uses.has_escaped |= is_named && paths.is_none();
        let is_inert = |it: &ast::Binding| {
            matches!(it.value.kind, Fun(..) | Function(_) | Constant(_) | Value(_))
        };
        let may_load = self.cx.sml.uses.has_escaped && !bindings.iter().all(is_inert);
        if paths.is_none() && !may_load {
            return;
        }
        let top = self.top_level_frame();
        for path in paths.unwrap_or_else(|| vec![String::new()]) {
            let module = used_module(&path).and_then(|name| self.sml_file(&name, span.file));
            let module = module.map(|module| self.force(module));
            let stale = match module {
                Some(Module::Structure(frame)) => self.run_file(frame, span),
                _ => None,
            };
            let entry = match module {
                Some(Module::Structure(frame)) if self.cx.here.frame != top => Entry::Maybe(frame),
                // The other declarations before the next `;` do not see the file, and then hide it.
                Some(Module::Structure(frame))
                    if self.rebinds(frame) && !self.stands_alone(span) =>
                {
                    Entry::Maybe(frame)
                }
                Some(module @ Module::Structure(_)) => {
                    self.open(module, span.end, true);
                    let Some(stale) = stale else { continue };
                    stale
                }
                _ => Entry::Veil(Veil::Total),
            };
            self.frames.push(top, None, entry, span.end, true);
        }
    }

    /// Parses a file again if it may `use` others, since their fixity declarations reach into it.
    pub(in crate::typer) fn parse_with_used_fixities(
        &mut self,
        files: &ModuleFiles,
    ) -> Option<Result<(ast::Parsed<ast::Structure>, Span), Diagnostic>> {
        let file = files.implementation.filter(|_| files.language == Language::Sml)?;
        let text = Some(self.provider.text(file)).filter(|text| text.contains(".sml\""))?;
        let parsed = self.provider.saved(file).parse_sml_using(file, &text, &mut |path| {
            let used = self.provider.find(&used_module(path)?, file)?;
            Some(self.provider.text(used.implementation?))
        });
        Some(parsed.map(|parsed| (parsed, Span { file, start: 0, end: text.len() as u32 })))
    }

    /// Whether it is the Basis's `use`, or `PolyML.use`.
    fn is_use(&mut self, path: &ast::Path) -> bool {
        path.name == "use"
            && (self.is_from_basis(path)
                || path.modules == ["PolyML"] && self.resolve(Space::Value, path).entry.is_none())
    }

    fn is_from_basis(&mut self, path: &ast::Path) -> bool {
        matches!(self.resolve(Space::Value, path).entry, Some(Entry::Value(it))
            if self.session.library_files.contains(&self.program.variable(it.var).span.file))
    }

    /// The paths in `use "a"`, `app use ["a", "b"]`, or a sequence of those.
    fn loaded_paths(&mut self, expr: &ast::Expr) -> Option<Vec<String>> {
        use ast::ExprKind::{Apply, Block, List, Value};
        match &expr.kind {
            Apply(function, args) => match (&function.kind, &args[..]) {
                (Value(name), [(_, file)]) if self.is_use(name) => Some(vec![written_path(file)]),
                (Value(name), [(_, each), (_, files)])
                    if (name.name == "app" || name.name == "map") && self.is_from_basis(name) =>
                {
                    let (Value(each), List(files)) = (&each.kind, &files.kind) else { return None };
                    self.is_use(each).then(|| files.iter().map(written_path).collect())
                }
                _ => None,
            },
            Block(steps, last) => {
                let mut paths = Vec::new();
                for step in steps {
                    let ast::Step::Eval(expr) = step else { return None };
                    paths.extend(self.loaded_paths(expr)?);
                }
                paths.extend(self.loaded_paths(last)?);
                Some(paths)
            }
            _ => None,
        }
    }

    /// The frame of the file that is being read.
    pub(super) fn top_level_frame(&self) -> FrameId {
        let mut own = self.cx.regions.iter().map(|id| &self.regions[id.0 as usize]);
        own.find(|it| it.kind == RegionKind::File).map_or(self.cx.here.frame, |it| it.frames[0])
    }

    /// Whether a module gives another meaning to a name that is in scope.
    fn rebinds(&self, module: FrameId) -> bool {
        self.frames.exports(module).iter().filter_map(|slot| slot.key).any(|(space, name)| {
            let space = if space == Space::Constructor { Space::Value } else { space };
            let name = self.frames.symbols.text(name);
            self.frames.find(Within::Scope(self.env()), space, name).entry.is_some()
        })
    }

    /// Whether a declaration has a `;` or an end of the file on each side.
    fn stands_alone(&self, span: Span) -> bool {
        let text = self.provider.text(span.file);
        let mut code = text.as_bytes().to_vec();
        sml_comments(span.file, &text).iter().for_each(|it| code[it.range()].fill(b' '));
        let before = code[..span.start as usize].trim_ascii_end().last();
        let after = code[span.end as usize..].trim_ascii_start().first();
        [before, after].iter().all(|next| matches!(next, None | Some(b';')))
    }
}

/// Empty if it is computed.
fn written_path(expr: &ast::Expr) -> String {
    match &expr.kind {
        ast::ExprKind::Constant(ast::Constant::String(path)) => {
            String::from_utf8_lossy(path).into()
        }
        _ => String::new(),
    }
}

/// The module of the file that a `use` names, if that is in the same folder.
fn used_module(path: &str) -> Option<String> {
    let stem = path.strip_prefix("./").unwrap_or(path).strip_suffix(".sml")?;
    (!stem.contains(['/', '\\'])).then(|| module_name(stem))
}
