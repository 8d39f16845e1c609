//! Matches whose value may change between two of their tests.
//!
//! The compiler does not test again what it has ruled out. So if a guard, or the forcing of a `lazy`
//! pattern, writes a part that later cases test, OCaml 4 may read a field that is not there, and
//! OCaml 5.3 may raise `Match_failure` though the cases cover every value.

use catalyst_frontend::core::{
    Case, Expr, ExprKind, Origin, Pattern, PatternKind, Primitive, Statement, VarId,
};
use catalyst_syntax::Span;

use super::Index;

impl Index<'_> {
    /// The first guard or pattern that may change what the match goes on to test.
    pub(crate) fn disturbance(&self, cases: &[Case]) -> Option<Span> {
        let tests: Vec<bool> = cases.iter().map(|case| self.tests_state(&case.pattern)).collect();
        let last = tests.iter().rposition(|tests| *tests)?;
        if !tests[..last].contains(&true) {
            return None;
        }
        cases[..=last].iter().enumerate().find_map(|(position, case)| {
            let guard = case.guard.as_ref().filter(|_| position < last);
            let writing = guard.filter(|guard| self.may_write(guard, &mut Vec::new()));
            forces(&case.pattern).or(writing.map(|guard| guard.span))
        })
    }

    /// Whether it can fail to match because of a mutable field or an array's element.
    fn tests_state(&self, pattern: &Pattern) -> bool {
        let mut found = false;
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::Construct(id, parts) => {
                let mut fields = self.program.constructor(*id).fields.iter().zip(parts);
                found |= fields.any(|(field, part)| field.mutable && !self.program.is_inert(part));
            }
            PatternKind::Array(parts) => {
                found |= parts.iter().any(|part| !self.program.is_inert(part));
            }
            _ => {}
        });
        found
    }

    /// `false` only if every function that the code can reach is in sight and assigns nothing.
    fn may_write(&self, code: &Expr, seen: &mut Vec<VarId>) -> bool {
        let mut found = false;
        code.walk(&mut |inner| {
            found = found
                || match &inner.kind {
                    ExprKind::Assign { .. } | ExprKind::Opaque(_) | ExprKind::Foreign { .. } => {
                        true
                    }
                    ExprKind::Match { cases, handlers, .. } => {
                        cases.iter().chain(handlers).any(|case| forces(&case.pattern).is_some())
                    }
                    ExprKind::Block { statements, .. } => statements.iter().any(|statement| {
                        matches!(statement, Statement::Let(bindings)
                            if bindings.iter().any(|binding| forces(&binding.pattern).is_some()))
                    }),
                    ExprKind::Apply { function, args } => match function.kind {
                        ExprKind::Var(var) => self.call_may_write(var, args.len(), seen),
                        _ => true,
                    },
                    _ => false,
                };
        });
        found
    }

    fn call_may_write(&self, callee: VarId, given: usize, seen: &mut Vec<VarId>) -> bool {
        if let Origin::Primitive(primitive) = &self.program.variable(callee).origin {
            return matches!(primitive, Primitive::Other(_));
        }
        let Some(code) = self.definition(callee).map(|definition| definition.value()) else {
            return true;
        };
        // Arguments beyond its own go to whatever function it returns.
        if given > crate::checker::lambdas(code).count() {
            return true;
        }
        !seen.contains(&callee) && {
            seen.push(callee);
            self.may_write(code, seen)
        }
    }
}

fn forces(pattern: &Pattern) -> Option<Span> {
    let mut found = None;
    pattern.walk(&mut |part| {
        if let PatternKind::Lazy(_) = part.kind {
            found.get_or_insert(part.span);
        }
    });
    found
}
