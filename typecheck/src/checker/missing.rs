//! What a handler of `Not_found` knows when its body is one call of `List.assoc`.

use catalyst_frontend::core::{Case, Expr, ExprKind, PatternKind, Type, TypeId};
use catalyst_specs::logic::{RelationId, Set, SetKind, Term};

use super::Checker;
use super::instantiate::{ground_relation, relation_with};
use super::value::Env;
use crate::exact::is_exact;

impl<'a> Checker<'a> {
    /// That the key is not in the list, if nothing else in `body` can raise what the handlers catch.
    pub(super) fn missing_key(
        &mut self,
        body: &'a Expr,
        handlers: &[Case],
        env: &Env<'a>,
    ) -> Option<Term> {
        let [key, list] = self.lookup_in(body)?;
        handlers.iter().all(|handler| self.catches_not_found(handler)).then_some(())?;
        let (key, list) = (self.eval_term(key, env)?, self.eval_term(list, env)?);
        let Type::Con(TypeId::LIST, elements) = &list.ty else { return None };
        is_exact(self.program, &key.ty).then_some(())?;
        let first = ground_relation(self.specs, RelationId::FST, &elements[0])?;
        let keys = relation_with(self.specs, RelationId::MEM, &list.ty, vec![first])?;
        let row = keys.row.clone();
        Some(Set::new(SetKind::Apply(keys, list), row, false).contains(key).negated())
    }

    /// The arguments of `List.assoc key list`, which may be wrapped as in `Some (..)`.
    fn lookup_in(&self, body: &'a Expr) -> Option<[&'a Expr; 2]> {
        match &body.kind {
            ExprKind::Construct(_, args) if args.len() == 1 => self.lookup_in(&args[0]),
            ExprKind::Apply { function, args } => {
                let (ExprKind::Var(var), [key, list]) = (&function.kind, &args[..]) else {
                    return None;
                };
                let is_assoc = self.index.is_library(*var) && &*self.name_of(*var) == "List.assoc";
                (is_assoc && self.is_inert(key) && self.is_inert(list)).then_some([key, list])
            }
            _ => None,
        }
    }

    /// Whether evaluating it has no effect, and gives the same value each time.
    fn is_inert(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Var(_) | ExprKind::Literal(_) => true,
            ExprKind::Field { record, constructor, index } => {
                !self.program.constructor(*constructor).fields[*index].mutable
                    && self.is_inert(record)
            }
            _ => false,
        }
    }

    fn catches_not_found(&self, handler: &Case) -> bool {
        let PatternKind::Construct(id, _) = handler.pattern.kind else { return false };
        let constructor = self.program.constructor(id);
        &*constructor.name == "Not_found" && self.program.is_library_file(constructor.span.file)
    }
}
