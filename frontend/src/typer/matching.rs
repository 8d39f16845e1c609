//! A module's values, held against the types that its signature gives them.

use catalyst_syntax::{Diagnostic, Span, ast};

use super::signatures::Reading;
use super::{Typer, name_pattern};
use crate::core::{Binding, Origin, Primitive, Role, Statement};
use crate::env::{Entry, Space, Trust, Value};
use crate::types::{Taint, Ty};

impl Typer<'_> {
    /// The value that a `val` of type `scheme` stands for in the module being read.
    pub(super) fn matched_value(
        &mut self,
        name: &ast::Name,
        scheme: Ty,
        reading: &Reading,
        out: &mut Vec<Statement>,
    ) -> Value {
        let found = reading.module().map(|it| self.member(it, Space::Value, &name.text));
        let mut found = found.unwrap_or_default();
        match &mut found.entry {
            Some(Entry::Value(value)) if !found.veiled => {
                // An unknown type in the signature may stand for parameters with labels.
                if value.trust != Trust::Broken && !self.fits(*value, scheme, name)
                    || self.count_labels(value.scheme) > self.count_labels(scheme)
                {
                    value.trust = Trust::Broken;
                }
                // Behind a `val`, `&&` is a function like any other, and both its operands run.
                let is_operator =
                    matches!(self.primitive_of(value.var), Some(Primitive::And | Primitive::Or));
                if matches!(reading, Reading::Constraint(_)) && !is_operator {
                    return match value.trust {
                        Trust::Broken => *value,
                        _ => Value { var: value.var, scheme, trust: Trust::Sure },
                    };
                }
            }
            None if !found.open_ended => self.report_missing("value", name),
            _ => {}
        }
        let is_argument = matches!(reading, Reading::Argument(_));
        let span = self.cx.here.application.filter(|_| is_argument).unwrap_or(name.span);
        let text = || match (&found.missing, found.maybe_standard) {
            // It may come from any unknown module that this one includes.
            (None, None) => format!("(Module.{})", name.text),
            _ => found.foreign_name(&name.clone().into()),
        };
        let mut value = self.deeper(|it| it.found_value(&found, text, span));
        let ty = self.deeper(|typer| typer.store.instantiate(scheme));
        let revealed = [ty, Ty::of(&value.ty)].map(|ty| self.store.reveal(ty));
        self.deeper(|typer| typer.store.unify(revealed[0], revealed[1]));
        value.ty = ty.placeholder();
        let declared = self.declare_value(name, ty, Origin::Bound);
        out.push(Statement::Let(vec![Binding {
            pattern: name_pattern(declared.var, ty, name.span),
            value,
        }]));
        Value { scheme, ..declared }
    }

    /// Whether a value's type is at least as general as `scheme`. This also fixes its weak variables.
    fn fits(&mut self, value: Value, scheme: Ty, name: &ast::Name) -> bool {
        // Its variables may now be fixed to the types behind abstract ones.
        self.cx.any_doubt |= value.trust == Trust::Weak;
        let transparent = std::mem::replace(&mut self.store.transparent, true);
        let fits = self.deeper(|typer| {
            let used = Ty::of(&typer.use_value(value, name.span).ty);
            let [actual, wanted] = [used, scheme].map(|ty| typer.store.reveal(ty));
            let [actual, wanted] = [actual, wanted].map(|ty| typer.store.instantiate(ty));
            let mut rigid = typer.store.variables(wanted);
            rigid.retain(|&var| typer.store.taint_of(var) == Taint::None);
            typer.store.unify(actual, wanted) && typer.store.are_distinct_variables(&rigid)
        });
        self.store.transparent = transparent;
        let key = (self.cx.here.path.clone(), self.symbol(&name.text));
        if fits {
            self.cx.mismatches.remove(&key);
        } else {
            let [[actual], [wanted]] = [value.scheme, scheme].map(|ty| self.show([ty]));
            let message = format!(
                "`{}` is defined with type `{actual}`, but its signature says `{wanted}`",
                name.text
            );
            let failure = self.error(self.blamed(name), message);
            let diagnostic = failure
                .diagnostic
                .filter(|_| self.is_reporting() || self.own_application().is_some());
            self.cx.mismatches.extend(diagnostic.map(|it| (key, it)));
        }
        fits
    }

    pub(super) fn report_missing(&mut self, what: &str, name: &ast::Name) {
        let message =
            format!("the signature has the {what} `{}`, but the module does not", name.text);
        match self.own_application() {
            Some(span) => self.diagnostics.push(Diagnostic::error("type", span, message)),
            None => self.report_error(self.blamed(name), message),
        }
    }

    /// The functor argument that is being read, if the checked file's own text has it.
    fn own_application(&self) -> Option<Span> {
        let here = &self.cx.here;
        let is_own = self.cx.role == Some(Role::Checked) && here.copies == 1 && !here.quiet;
        here.application.filter(|_| is_own && here.parameter.is_some())
    }

    /// A signature from the library is blamed where it is used.
    fn blamed(&self, name: &ast::Name) -> Span {
        let is_own = |span: &Span| !self.session.library_files.contains(&span.file);
        let recent = self.cx.regions.iter().rev().map(|id| self.regions[id.0 as usize].span);
        self.own_application()
            .into_iter()
            .chain([name.span])
            .chain(recent)
            .find(is_own)
            .unwrap_or(name.span)
    }
}
