//! Names in patterns that may be constructors of another file.
//!
//! A program's files are joined by `use`, or by a `.cm` or `.mlb` file that is not read, so a name
//! that looks unbound may be a constant constructor. Where the rule matches, the name stands for the
//! matched value under either reading. The readings differ only in whether it matches, so a rule
//! that is in doubt is read with variables and given a guard that nothing is known of.

use std::sync::Arc;

use catalyst_syntax::{FileId, ast, parse_sml};
use rustc_hash::FxHashSet;

use crate::core::{Binding, Case, Expr, ExprKind, Role, TypeId};
use crate::env::{Space, Within};
use crate::typer::mentions::Mentions;
use crate::typer::patterns::pattern_names;
use crate::typer::{Typer, any_pattern, node};
use crate::types::Ty;

/// The constructors that a file declares.
#[derive(Debug, Default)]
pub(super) struct Constructors {
    top_level: FxHashSet<String>,
    /// Those in its structures and functors.
    nested: FxHashSet<String>,
    /// Whether it opens a structure or replicates a datatype at its top level.
    opens: bool,
}

impl Typer<'_> {
    /// For each rule of a match on a value of type `matched`, a guard if the rule may fail where
    /// its pattern seems to match.
    pub(in crate::typer) fn unknown_guards(
        &mut self,
        rules: &[ast::Case],
        matched: Ty,
    ) -> Vec<Option<Expr>> {
        if !self.is_sml() || self.cx.role == Some(Role::Library) {
            return Vec::new();
        }
        let mut is_open = self.store.head(matched).is_some_and(|id| id.0 == TypeId::EXN.0);
        let mut guards = Vec::with_capacity(rules.len());
        for (index, rule) in rules.iter().enumerate() {
            let name = self.doubtful_name(rule, &rules[index + 1..], is_open);
            is_open |= name.is_some();
            guards.push(name.map(|name| self.unknown_guard(name)));
        }
        guards
    }

    /// For a `val` whose pattern has a constructor of another file, a binding that may fail to match.
    pub(in crate::typer) fn unknown_match(&mut self, binding: &ast::Binding) -> Option<Binding> {
        use ast::ExprKind::{Fun, Function};
        if !self.is_sml() || matches!(binding.value.kind, Fun(..) | Function(_)) {
            return None;
        }
        let mut names = Vec::new();
        pattern_names(&binding.pattern, &mut names);
        let name = names.into_iter().find(|name| {
            self.is_constructor_elsewhere(&name.text, name.span.file)
                && !self.names_constructor(name)
        })?;
        let (ty, span) = (self.store.tuple(&[]), binding.pattern.span);
        let (any, unit) = (any_pattern(ty, span), node(ExprKind::Tuple(Vec::new()), ty, span));
        let case = Case {
            pattern: any.clone(),
            guard: Some(self.unknown_guard(name)),
            body: unit.clone(),
        };
        let kind =
            ExprKind::Match { scrutinee: Box::new(unit), cases: vec![case], handlers: Vec::new() };
        Some(Binding { pattern: any, value: node(kind, ty, span) })
    }

    fn unknown_guard(&self, name: &ast::Name) -> Expr {
        // No module has such a name, so no assumption can apply.
        let unknown = ExprKind::Foreign { name: format!("({})", name.text).into(), maybe: None };
        node(unknown, self.builtin(TypeId::BOOL), name.span)
    }

    /// `fun f p q = body` as `fun f _1 _2 = case (_1, _2) of (p, q) => body`, if that rule would
    /// get a guard.
    pub(in crate::typer) fn as_rule(
        &mut self,
        parameters: &[ast::Parameter],
        body: &ast::Expr,
    ) -> Option<(Vec<ast::Parameter>, ast::Expr)> {
        if !self.is_sml() {
            return None;
        }
        let patterns = parameters.iter().filter_map(|parameter| match parameter {
            ast::Parameter::Value { pattern, .. } => Some(pattern),
            ast::Parameter::Types(_) => None,
        });
        let mut names = Vec::new();
        patterns.clone().for_each(|pattern| pattern_names(pattern, &mut names));
        names.iter().find(|name| {
            self.is_constructor_elsewhere(&name.text, name.span.file)
                && !self.names_constructor(name)
                && !Mentions::of(body).has_value(&name.text)
        })?;
        let (mut parameters, mut values) = (Vec::new(), Vec::new());
        for (&ast::Pattern { span, .. }, index) in patterns.clone().zip(1..) {
            let name = ast::Name { text: format!("_{index}"), span };
            values.push(ast::Expr { kind: ast::ExprKind::Value(name.clone().into()), span });
            let pattern = ast::Pattern { kind: ast::PatternKind::Variable(name), span };
            parameters.push(ast::Parameter::Value {
                label: ast::Label::Positional,
                pattern,
                default: None,
            });
        }
        let mut patterns: Vec<_> = patterns.cloned().collect();
        let span = patterns.first()?.span.to(patterns.last()?.span);
        let (subject, pattern) = match patterns.len() {
            1 => (values.pop()?, patterns.pop()?),
            _ => (
                ast::Expr { kind: ast::ExprKind::Tuple(values), span },
                ast::Pattern { kind: ast::PatternKind::Tuple(patterns), span },
            ),
        };
        let rule = ast::Case { pattern, guard: None, body: body.clone() };
        let kind = ast::ExprKind::Match(Box::new(subject), vec![rule]);
        Some((parameters, ast::Expr { kind, span: span.to(body.span) }))
    }

    /// Whether a file near `user` may leave a constructor of this name at the top level.
    pub(super) fn is_constructor_elsewhere(&mut self, name: &str, user: FileId) -> bool {
        if self.session.library_files.contains(&user) {
            return false;
        }
        if !self.session.sml.nearby.contains_key(&user) {
            let files = self.provider.sml_neighbours(user);
            let files = files.into_iter().filter_map(|files| files.implementation);
            let all = files.map(|file| self.constructors_of_file(file)).collect();
            self.session.sml.nearby.insert(user, all);
        }
        let nearby = &self.session.sml.nearby[&user];
        nearby.iter().any(|file| file.top_level.contains(name))
            || nearby.iter().any(|file| file.nested.contains(name))
                && nearby.iter().any(|file| file.opens)
    }

    /// A name in the rule's pattern that there is some reason to take for a constructor. `is_open`
    /// says that the match is on exceptions, or has such a name already.
    fn doubtful_name<'r>(
        &mut self,
        rule: &'r ast::Case,
        later: &[ast::Case],
        is_open: bool,
    ) -> Option<&'r ast::Name> {
        let mut names = Vec::new();
        pattern_names(&rule.pattern, &mut names);
        names.retain(|name| !self.names_constructor(name));
        if names.is_empty() {
            return None;
        }
        let fit = later.iter().map(|other| self.fit(&rule.pattern, &other.pattern)).max();
        let fit = fit.unwrap_or(Fit::Apart);
        let is_all_veiled = self.is_veiled("");
        names.into_iter().find(|name| {
            // An earlier variable of that name settles nothing: it may be the constructor too.
            let is_veiled = is_all_veiled || self.is_veiled(&name.text);
            let is_unused = || !Mentions::of(&rule.body).has_value(&name.text);
            let is_capitalised = name.text.starts_with(char::is_uppercase);
            let is_known = self.is_constructor_elsewhere(&name.text, name.span.file);
            match fit {
                // As a variable it would make a later rule redundant, which compilers object to.
                Fit::Covers => true,
                Fit::Overlaps => is_known || is_veiled || is_capitalised && is_unused(),
                Fit::Apart => (is_known || is_open && (is_veiled || is_capitalised)) && is_unused(),
            }
        })
    }

    fn is_veiled(&self, name: &str) -> bool {
        self.frames.find(Within::Scope(self.env()), Space::Value, name).veiled
    }

    /// How the values that `first` matches lie to those of `second`, if its names are variables.
    fn fit(&self, first: &ast::Pattern, second: &ast::Pattern) -> Fit {
        use ast::PatternKind as Kind;
        let all = |pairs: &mut dyn Iterator<Item = Fit>| pairs.min().unwrap_or(Fit::Covers);
        let if_same = |is_same| if is_same { Fit::Covers } else { Fit::Apart };
        match (&first.kind, &second.kind) {
            (Kind::Alias(inner, _) | Kind::Annotated(inner, _), _) => self.fit(inner, second),
            (_, Kind::Alias(inner, _) | Kind::Annotated(inner, _)) => self.fit(first, inner),
            _ if self.is_wild(first) => Fit::Covers,
            (Kind::Tuple(ours), Kind::Tuple(theirs)) | (Kind::List(ours), Kind::List(theirs)) => {
                let mut parts = ours.iter().zip(theirs).map(|(a, b)| self.fit(a, b));
                all(&mut parts).min(if_same(ours.len() == theirs.len()))
            }
            (Kind::Labelled { fields: ours, .. }, Kind::Labelled { fields: theirs, .. }) => {
                all(&mut ours.iter().map(|(label, ours)| {
                    let same = theirs.iter().find(|(other, _)| other.text == label.text);
                    same.map_or_else(|| self.fit_any(ours), |(_, theirs)| self.fit(ours, theirs))
                }))
            }
            (Kind::Constant(ours), Kind::Constant(theirs)) => if_same(ours == theirs),
            _ if self.is_wild(second) => self.fit_any(first),
            _ => match (head(first), head(second)) {
                (Some((ours, _)), Some((theirs, _))) if ours != theirs => Fit::Apart,
                (Some((_, Some(ours))), Some((_, Some(theirs)))) => self.fit(ours, theirs),
                (Some((_, None)), Some((_, None))) => Fit::Covers,
                _ => Fit::Overlaps,
            },
        }
    }

    /// How a pattern lies to `_`.
    fn fit_any(&self, pattern: &ast::Pattern) -> Fit {
        use ast::PatternKind as Kind;
        let least = match &pattern.kind {
            Kind::Alias(inner, _) | Kind::Annotated(inner, _) => Some(self.fit_any(inner)),
            Kind::Tuple(parts) => parts.iter().map(|part| self.fit_any(part)).min(),
            Kind::Labelled { fields, .. } => fields.iter().map(|it| self.fit_any(&it.1)).min(),
            _ => self.is_wild(pattern).then_some(Fit::Covers),
        };
        least.unwrap_or(Fit::Overlaps)
    }

    fn is_wild(&self, pattern: &ast::Pattern) -> bool {
        match &pattern.kind {
            ast::PatternKind::Variable(name) => !self.names_constructor(name),
            kind => *kind == ast::PatternKind::Any,
        }
    }

    fn constructors_of_file(&mut self, file: FileId) -> Arc<Constructors> {
        let read = || {
            let (text, mut found) = (self.provider.text(file), Constructors::default());
            if ["datatype", "exception", "open"].iter().any(|word| text.contains(word))
                && let Ok(parsed) = parse_sml(file, &text)
            {
                let items = flattened(&parsed.tree);
                add_constructors(&items, &mut found.top_level);
                add_nested(&parsed.tree, &mut found.nested);
                found.opens = items.iter().any(|item| {
                    matches!(item, ast::ItemKind::Include(_) | ast::ItemKind::Replication(..))
                });
            }
            Arc::new(found)
        };
        self.session.sml.constructors.entry(file).or_insert_with(read).clone()
    }
}

/// From the fewest values in common to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Apart,
    Overlaps,
    Covers,
}

/// The constructor that a pattern starts with, and its argument unless that is left implicit.
fn head(pattern: &ast::Pattern) -> Option<(&str, Option<&ast::Pattern>)> {
    match &pattern.kind {
        ast::PatternKind::Variable(name) => Some((&name.text, None)),
        ast::PatternKind::Construct(path, argument) => Some((&path.name, argument.as_deref())),
        ast::PatternKind::List(_) => Some(("::", None)),
        _ => None,
    }
}

/// The declarations that a sequence leaves in scope.
pub(super) fn flattened(items: &[ast::Item]) -> Vec<&ast::ItemKind> {
    let each = items.iter().flat_map(|item| match &item.kind {
        ast::ItemKind::Local { shown, .. } => flattened(shown),
        kind => vec![kind],
    });
    each.collect()
}

/// Adds the constructors among the items and in the modules that they hold.
fn add_nested(items: &[ast::Item], names: &mut FxHashSet<String>) {
    for item in items {
        match &item.kind {
            ast::ItemKind::Local { hidden, shown } => {
                add_nested(hidden, names);
                add_nested(shown, names);
            }
            ast::ItemKind::Module(_, module) | ast::ItemKind::Include(module) => {
                add_of_module(module, names)
            }
            kind => add_constructors(&[kind], names),
        }
    }
}

fn add_of_module(module: &ast::ModuleExpr, names: &mut FxHashSet<String>) {
    use ast::ModuleExprKind as Kind;
    match &module.kind {
        Kind::Structure(items) => add_nested(items, names),
        Kind::Constrained(inner, _)
        | Kind::Transparent(inner, _)
        | Kind::Functor(_, inner)
        | Kind::Apply(_, Some(inner)) => add_of_module(inner, names),
        Kind::Path(_) | Kind::Apply(_, None) | Kind::Unsupported(_) => {}
    }
}

fn add_constructors(items: &[&ast::ItemKind], names: &mut FxHashSet<String>) {
    for item in items {
        match item {
            ast::ItemKind::Exception(declared) => drop(names.insert(declared.name.text.clone())),
            ast::ItemKind::Types(group) => {
                for declaration in &group.declarations {
                    if let ast::TypeDefinition::Variant(all) = &declaration.definition {
                        names.extend(all.iter().map(|it| it.name.text.clone()));
                    }
                }
            }
            _ => {}
        }
    }
}
