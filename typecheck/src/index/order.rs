//! Which top-level values have been computed by the time that a definition's code can run.
//!
//! Code can only name such values. A spec can reach others through a predicate or a relation, and
//! what is known of one of those, which may be anything if it is never computed, must not be assumed.

use std::ops::Range;

use catalyst_frontend::core::{Expr, ExprKind, Origin, Statement, VarId};
use rustc_hash::FxHashMap;

use super::{Definition, Index, definitions};

/// The place of each top-level definition, by the address of its code.
#[derive(Default)]
pub(super) struct Order(FxHashMap<usize, Place>);

#[derive(Clone)]
struct Place {
    position: usize,
    /// The positions of the innermost functor's body, or else of the whole program.
    scope: Range<usize>,
    /// In a functor, the first variable that can be a parameter of it or of one around it.
    first_parameter: Option<VarId>,
}

impl Index<'_> {
    /// For a variable that is not a local in scope.
    pub(crate) fn is_computed_before(&self, var: VarId, code: &Expr) -> bool {
        let variable = self.program.variable(var);
        let order = self.order.get_or_init(|| {
            let mut order = Order::default();
            for unit in &self.program.units {
                order.add(&unit.statements, &(0..usize::MAX), None, &mut VarId(0));
            }
            order
        });
        let Some(here) = order.0.get(&address(code)) else { return false };
        match (self.definition(var).map(Definition::value), &variable.origin) {
            (Some(_), _) if self.is_library(var) && variable.copy_of.is_none() => true,
            (Some(value), _) if self.is_data(value) => true,
            (Some(value), _) => order.0.get(&address(value)).is_some_and(|there| {
                there.position < here.position && there.scope.contains(&here.position)
            }),
            (None, Origin::Parameter) => here.first_parameter.is_some_and(|first| first <= var),
            (None, Origin::Bound) => false,
            (None, Origin::Declared | Origin::Primitive(_)) => true,
        }
    }

    /// Whether evaluating it runs no code, and so shows nothing but its value.
    fn is_data(&self, code: &Expr) -> bool {
        match &code.kind {
            ExprKind::Literal(_) | ExprKind::Lambda { .. } => true,
            ExprKind::Var(var) => self.program.variable(*var).origin == Origin::Declared,
            ExprKind::Construct(_, parts) | ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                parts.iter().all(|part| self.is_data(part))
            }
            _ => false,
        }
    }
}

impl Order {
    /// `next` is above every variable that the statements so far define.
    fn add(
        &mut self,
        statements: &[Statement],
        scope: &Range<usize>,
        first_parameter: Option<VarId>,
        next: &mut VarId,
    ) {
        for statement in statements {
            let position = self.0.len();
            if let Statement::Functor(body) = statement {
                let inner = position..position + definitions(body).len();
                self.add(body, &inner, first_parameter.or(Some(*next)), next);
                continue;
            }
            for definition in definitions(std::slice::from_ref(statement)) {
                let place = Place { position, scope: scope.clone(), first_parameter };
                self.0.insert(address(definition.value()), place);
                *next =
                    definition.variables().iter().map(|var| VarId(var.0 + 1)).fold(*next, Ord::max);
            }
        }
    }
}

fn address(code: &Expr) -> usize {
    std::ptr::from_ref(code).addr()
}
