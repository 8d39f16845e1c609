//! Which exceptions are certainly not other names for one another.

use catalyst_frontend::core::{ConstructorId, ExprKind, Statement};
use rustc_hash::FxHashSet;

use super::Index;

impl Index<'_> {
    /// Whether a declaration made it anew. Two of these are never the same exception.
    pub(crate) fn is_distinct_exception(&self, id: ConstructorId) -> bool {
        let find = || {
            let mut found = FxHashSet::default();
            for unit in &self.program.units {
                declared(&unit.statements, &mut found);
                for statement in &unit.statements {
                    statement.for_each_value(&mut |value| {
                        value.walk(&mut |inner| {
                            if let ExprKind::Block { statements, .. } = &inner.kind {
                                declared(statements, &mut found);
                            }
                        });
                    });
                }
            }
            found
        };
        self.distinct_exceptions.get_or_init(find).contains(&id)
    }
}

fn declared(statements: &[Statement], found: &mut FxHashSet<ConstructorId>) {
    for statement in statements {
        match statement {
            Statement::Exception { constructor, same_as: None } => drop(found.insert(*constructor)),
            Statement::Functor(body) => declared(body, found),
            _ => {}
        }
    }
}
