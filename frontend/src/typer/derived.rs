//! The user's code that `[@@deriving]` may call: what is in the attributes of the declaration, and
//! the functions that are named after the types in it.

use std::sync::Arc;

use catalyst_syntax::{Attribute, Span, ast};

use super::bindings::Level;
use super::expressions::discard;
use super::mentions::Mentions;
use super::{Typer, node};
use crate::core::{ExprKind, Statement, VarId};
use crate::env::{Entry, Space, Within};

impl Typer<'_> {
    pub(super) fn derived_code(
        &mut self,
        group: &ast::TypeGroup,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        let attributes = self.session.attributes.entry(span.file).or_insert_with(|| {
            let text = self.provider.text(span.file);
            self.provider.saved(span.file).parse_attributes(span.file, &text).into()
        });
        let attributes: Arc<[Attribute]> = attributes.clone();
        let position = |offset| attributes.partition_point(|it| it.after < offset);
        for Attribute { name, code, .. } in &attributes[position(span.start)..position(span.end)] {
            self.as_definition(Level::Module, |typer| {
                let unseen = match name.starts_with("deriving") {
                    true => typer.called_by_derivers(group, code),
                    false => typer.attribute_code(code, out),
                };
                for (var, span) in unseen {
                    if !typer.is_library_value(var) {
                        let name = typer.program.variable(var).name.clone();
                        let kind = ExprKind::Foreign { name, maybe: Some(var) };
                        let value = node(kind, typer.store.guess(), span);
                        out.push(discard(typer.escaped(value)));
                    }
                }
            });
        }
    }

    /// The code may run at any time, and its value may be given anything. It may also name what
    /// only the rewriter defines, so that it cannot be typed: then this returns what it may use.
    fn attribute_code(&mut self, code: &ast::Expr, out: &mut Vec<Statement>) -> Vec<(VarId, Span)> {
        let (span, mark) = (code.span, self.mark());
        let pattern = ast::Pattern { kind: ast::PatternKind::Any, span };
        let param = ast::Parameter::Value { label: ast::Label::Positional, pattern, default: None };
        let mut mentions = Mentions::of(code);
        if !mentions.changes_scope && mentions.whole.is_empty() {
            // Such a name would be taken for one of a later standard library.
            mentions.values.retain(|path| {
                let found = self.resolve(Space::Value, path);
                found.entry.is_some() || found.veiled || !path.modules.is_empty()
            });
        }
        let is_bound = |path: &ast::Path| {
            mentions.bound.contains(&path.name) || mentions.values.contains(path)
        };
        if !Mentions::of(code).values.iter().all(is_bound) {
            return self.opaque_code(&mentions, String::new(), span).uses;
        }
        self.restoring(|typer| {
            typer.cx.here.quiet = true;
            let ty = typer.deeper(|typer| typer.store.guess());
            match typer.deeper(|typer| typer.function(&[param], code, ty, span)) {
                Ok(delayed) => {
                    out.push(discard(typer.escaped(node(delayed, ty, span))));
                    Vec::new()
                }
                Err(failure) => typer.give_up(*failure, mentions, mark, span, None).uses,
            }
        })
    }

    fn called_by_derivers(
        &mut self,
        group: &ast::TypeGroup,
        derivers: &ast::Expr,
    ) -> Vec<(VarId, Span)> {
        let (derivers, mut found) = (Mentions::of(derivers).values, Vec::new());
        let is_own = |ty: &ast::Path| {
            ty.modules.is_empty() && group.declarations.iter().any(|it| it.name.text == ty.name)
        };
        for ty in Mentions::of_type_group(group).types.iter().filter(|ty| !is_own(ty)) {
            for name in derivers.iter().flat_map(|it| function_names(&it.name, &ty.name)) {
                let (scope, path) = (Within::Scope(self.env()), ast::Path { name, ..ty.clone() });
                for entry in self.entries_at(scope, &ty.modules, Space::Value, &path) {
                    if let Entry::Value(value) = entry
                        && found.iter().all(|(var, _)| *var != value.var)
                    {
                        found.push((value.var, ty.span));
                    }
                }
            }
        }
        found
    }
}

/// The usual names for the functions that a deriver needs of a type.
fn function_names(deriver: &str, ty: &str) -> Vec<String> {
    let word = match deriver {
        "show" => "pp",
        "eq" => "equal",
        "ord" => "compare",
        "hash" => "hash_fold",
        other => other.trim_start_matches("to_").trim_start_matches("of_").trim_end_matches("_of"),
    };
    let mut names = vec![
        format!("{word}_{ty}"),
        format!("{word}_of_{ty}"),
        format!("{ty}_of_{word}"),
        format!("{ty}_to_{word}"),
    ];
    if ty == "t" {
        names.extend([word.to_owned(), format!("to_{word}"), format!("of_{word}")]);
    }
    names
}
