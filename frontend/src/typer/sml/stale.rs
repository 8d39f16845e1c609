//! The names that a `use` does not bind as the file's one reading says.
//!
//! A file is read once, in the scope of the Basis. But each `use` runs it again, and in the scope of
//! its user. So a value is stale if a second run may give another, if its code names something that
//! the user has hidden or given a fixity, or if it is made from a stale value. Stale names are left in doubt.

use catalyst_syntax::{Diagnostic, Span, ast, sml_fixity_names};
use rustc_hash::FxHashSet;

use crate::core::{ConstructorId, Expr, ExprKind, Origin, PatternKind, Program};
use crate::core::{Statement, VarId};
use crate::env::{Entry, FrameId, Module, Space, Within};
use crate::typer::Typer;
use crate::typer::reach::Extent;

/// The functions of the library whose results surely depend on their arguments alone.
const PURE: &str = "+ - * / ~ ^ @ = <> < <= > >= not abs size length rev min max";

struct Stale<'p> {
    program: &'p Program,
    /// The places that name a value that the user has hidden.
    hidden: Vec<Span>,
    values: FxHashSet<VarId>,
    /// The code that defines those values.
    code: Vec<Span>,
}

impl Typer<'_> {
    /// Notes that the file of `module` is run at `span`. Returns an entry that puts its stale names in
    /// doubt, if it has any.
    pub(super) fn run_file(&mut self, module: FrameId, span: Span) -> Option<Entry> {
        let uses = self.session.sml.uses.get(&module)?.clone();
        let files = uses.files.iter().copied().chain([module]);
        let runs: Vec<_> = files.map(|it| (it, self.cx.sml.uses.files.contains(&it))).collect();
        let regrouped = self.regrouped_names();
        let hidden = uses.borrowed.iter().filter(|(path, var)| {
            path.modules.is_empty() && regrouped.contains(&path.name) || self.is_hidden(path, *var)
        });
        let hidden: Vec<_> = hidden.map(|(path, _)| path.span).collect();
        self.refuse_changed_specs(&runs, &hidden, span);
        let own = &mut self.cx.sml.uses;
        own.files.extend(runs.iter().filter(|(_, is_again)| !is_again).map(|(file, _)| *file));
        own.borrowed.extend(uses.borrowed.into_iter().filter(|(path, _)| {
            runs.iter().any(|&(file, is_again)| {
                !is_again && self.frames.get(file).span.file == path.span.file
            })
        }));
        let mut stale = Stale::new(self.program, hidden);
        for &(file, is_again) in &runs {
            let unit = self.regions[self.frames.region(file)?.0 as usize].unit;
            if is_again || !stale.is_empty() {
                stale.add(&stale.program.unit(unit).statements, is_again);
            }
        }
        if stale.is_empty() {
            return None;
        }
        let named = self.frames.exported_entries(module).into_iter();
        let named = named.filter_map(|(key, entry)| Some((key?, entry)));
        let named: Vec<_> = named.filter(|(_, entry)| self.is_stale(entry, &stale)).collect();
        Some(self.maybe(named))
    }

    /// A spec is proved of the file's one reading, so it says nothing of code that means something
    /// else at this `use`. A second run alone does no harm, since the proof holds of each run.
    fn refuse_changed_specs(&mut self, runs: &[(FrameId, bool)], hidden: &[Span], span: Span) {
        if hidden.is_empty() {
            return;
        }
        let mut stale = Stale::new(self.program, hidden.to_vec());
        for region in runs.iter().filter_map(|&(file, _)| self.frames.region(file)) {
            stale.add(&self.program.unit(self.regions[region.0 as usize].unit).statements, false);
        }
        let variables = stale.values.iter().map(|&var| self.program.variable(var));
        let named = variables.filter(|it| self.is_named_by_spec(&it.name, it.span));
        let inner = stale.code.iter().copied().filter(|&code| self.holds_comment(code));
        let Some(changed) = named.map(|it| it.span).chain(inner).min() else { return };
        let message = "this `use` changes the meaning of a definition that has a spec";
        let mut error = Diagnostic::error("sml-use", span, message);
        error.labels.push((changed, "it relies on a name or a fixity that was redefined".into()));
        error.notes.push("move the `use` before the redefinition, or choose another name".into());
        self.report(Some(error));
    }

    /// Whether a spec in the file of `place` has the form `name : ...`.
    fn is_named_by_spec(&self, name: &str, place: Span) -> bool {
        let text = self.provider.text(place.file);
        self.comments.get(&place.file).into_iter().flatten().any(|comment| {
            let spec = &text[comment.span.range()];
            spec.match_indices(name).any(|(start, _)| {
                let after = spec[start + name.len()..].trim_start().trim_start_matches(')');
                !spec[..start].ends_with(|it: char| it.is_alphanumeric() || it == '_')
                    && after.trim_start().starts_with(':')
            })
        })
    }

    /// Notes a name that would mean something else if this file's user had defined it.
    pub(super) fn note_borrowed(&mut self, path: &ast::Path, var: VarId) {
        let (home, library) = (self.program.variable(var).span.file, &self.session.library_files);
        let is_borrowed =
            library.contains(&home) || home != path.span.file && !path.modules.is_empty();
        if is_borrowed && !library.contains(&path.span.file) {
            self.cx.sml.uses.borrowed.push((path.clone(), var));
        }
    }

    /// The names whose fixity this file, or one that it has run, may have changed.
    fn regrouped_names(&mut self) -> FxHashSet<String> {
        let mut names = FxHashSet::default();
        for frame in self.cx.sml.uses.files.iter().copied().chain([self.top_level_frame()]) {
            let file = self.frames.get(frame).span.file;
            let read = || sml_fixity_names(file, &self.provider.text(file));
            names
                .extend(self.session.sml.fixities.entry(file).or_insert_with(read).iter().cloned());
        }
        names
    }

    /// Whether the program has given `path` a meaning here other than `var`.
    fn is_hidden(&mut self, path: &ast::Path, var: VarId) -> bool {
        let is_bound = |module: &String| {
            self.frames.find(Within::Scope(self.env()), Space::Module, module).entry.is_some()
        };
        path.modules.first().is_none_or(is_bound)
            && matches!(self.resolve(Space::Value, path).entry, Some(Entry::Value(it))
                if self.unaliased(it.var) != self.unaliased(var))
    }

    fn unaliased(&self, var: VarId) -> VarId {
        self.session.sml.aliases.get(&var).copied().unwrap_or(var)
    }

    fn is_stale(&self, entry: &Entry, stale: &Stale) -> bool {
        match entry {
            Entry::Value(value) => stale.values.contains(&value.var),
            Entry::Module(Module::Structure(frame)) => {
                self.frames.exports(*frame).iter().any(|slot| self.is_stale(&slot.entry, stale))
            }
            Entry::Module(module) => {
                let values = self.values_within(module, Extent::Functors);
                values.iter().any(|value| stale.values.contains(&value.var))
            }
            _ => false,
        }
    }
}

impl<'p> Stale<'p> {
    fn new(program: &'p Program, hidden: Vec<Span>) -> Self {
        Stale { program, hidden, values: FxHashSet::default(), code: Vec::new() }
    }

    fn is_empty(&self) -> bool {
        self.hidden.is_empty() && self.values.is_empty()
    }

    /// `is_again` says that the statements have been run before.
    fn add(&mut self, statements: &[Statement], is_again: bool) {
        for statement in statements {
            match statement {
                Statement::Let(bindings) => {
                    for binding in bindings {
                        let is_steady = || {
                            self.program.is_inert(&binding.pattern)
                                && !self.may_vary(&binding.value)
                        };
                        if is_again && !is_steady() || self.taints(&binding.value) {
                            self.code.push(binding.value.span);
                            binding.pattern.walk(&mut |pattern| {
                                if let PatternKind::Bind(var, _) = pattern.kind {
                                    self.values.insert(var);
                                }
                            });
                        }
                    }
                }
                Statement::Rec(group) => {
                    if group.iter().any(|(_, value)| self.taints(value)) {
                        self.code.extend(group.iter().map(|(_, value)| value.span));
                        self.values.extend(group.iter().map(|(var, _)| *var));
                    }
                }
                // No proof rests on two exceptions being the same.
                Statement::Exception { .. } => {}
                // Each application runs the body anew in any case.
                Statement::Functor(body) => self.add(body, false),
            }
        }
    }

    /// Whether two evaluations may give different values.
    fn may_vary(&self, expr: &Expr) -> bool {
        let mut varies = match &expr.kind {
            ExprKind::Lambda { .. } => return false,
            ExprKind::Apply { function, .. } => !self.is_pure(function),
            ExprKind::Construct(constructor, _) => *constructor == ConstructorId::REF,
            ExprKind::Var(_)
            | ExprKind::Literal(_)
            | ExprKind::If { .. }
            | ExprKind::Tuple(_)
            | ExprKind::List(_) => false,
            _ => true,
        };
        expr.for_each_child(&mut |child| varies = varies || self.may_vary(child));
        varies
    }

    fn is_pure(&self, function: &Expr) -> bool {
        let ExprKind::Var(var) = function.kind else { return false };
        let variable = self.program.variable(var);
        let is_arithmetic = matches!(variable.origin, Origin::Primitive(_))
            && ["add", "subtract", "multiply", "divide", "modulo", "negate"]
                .contains(&&*variable.name);
        self.program.is_library_file(variable.span.file)
            && (is_arithmetic || PURE.split(' ').any(|name| *name == *variable.name))
    }

    fn taints(&self, value: &Expr) -> bool {
        self.hidden.iter().any(|place| value.span.contains(*place)) || self.is_named_in(value)
    }

    fn is_named_in(&self, expr: &Expr) -> bool {
        let mut is_named = false;
        expr.walk(&mut |part| {
            is_named |= match &part.kind {
                ExprKind::Var(var) | ExprKind::Foreign { maybe: Some(var), .. } => {
                    self.values.contains(var)
                }
                ExprKind::Opaque(_) => true,
                _ => false,
            };
        });
        is_named
    }
}
