//! Code whose moment of running depends on the version of OCaml. It is in the subset only where the
//! moment cannot matter.

use super::{Failure, Typed, Typer};
use crate::core::Primitive::{Add, Length, Multiply, Negate, Not, Subtract};
use crate::core::{Expr, ExprKind, Pattern, PatternKind};

impl Typer<'_> {
    /// Refuses code that could tell when or how often it runs.
    pub(super) fn require_timeless(&self, code: &Expr, what: &str) -> Typed<()> {
        if self.is_timeless(code) {
            return Ok(());
        }
        let reason = format!("{what}, which versions of OCaml run at different times");
        Err(Failure::unsupported(reason, code.span))
    }

    /// Whether OCaml 4 moves a default past this pattern. It does not move one past a record.
    pub(super) fn is_trivial(&self, pattern: &Pattern) -> bool {
        let mut is_trivial = self.program.is_inert(pattern);
        pattern.walk(&mut |part| {
            is_trivial &= !matches!(&part.kind, PatternKind::Construct(_, all) if !all.is_empty());
        });
        is_trivial
    }

    fn is_timeless(&self, code: &Expr) -> bool {
        let all = |parts: &[Expr]| parts.iter().all(|part| self.is_timeless(part));
        match &code.kind {
            ExprKind::Var(_)
            | ExprKind::Literal(_)
            | ExprKind::Lambda { .. }
            | ExprKind::Foreign { .. } => true,
            ExprKind::Construct(id, parts) => {
                self.program.constructor(*id).fields.iter().all(|field| !field.mutable)
                    && all(parts)
            }
            ExprKind::Field { record, constructor, index } => {
                !self.program.constructor(*constructor).fields[*index].mutable
                    && self.is_timeless(record)
            }
            ExprKind::Apply { function, args } => {
                let ExprKind::Var(var) = function.kind else { return false };
                matches!(
                    self.primitive_of(var),
                    Some(Add | Subtract | Multiply | Negate | Not | Length)
                ) && all(args)
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => all(parts),
            _ => false,
        }
    }
}

/// Whether OCaml 4 takes the start of the body for more parameters, and OCaml 5.2 does not.
pub(super) fn has_more_parameters(body: &Expr, is_by_cases: bool) -> bool {
    let ExprKind::Lambda { body: inner, .. } = &body.kind else { return false };
    match &inner.kind {
        ExprKind::Match { cases, .. } if is_by_cases => {
            matches!(&cases[..], [only] if has_more_parameters(&only.body, false))
        }
        _ => true,
    }
}
