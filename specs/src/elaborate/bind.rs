//! Which parametric relations have a bind equation.
//!
//! `S[R]` is determined by `S[RId]` and `R` when rows of `R` are only gathered, by `U`, `X` and
//! cases, and never looked at.

use catalyst_frontend::core::Type;

use crate::logic::{
    Node, Relation, RelationDef, RelationId, RelationKind, Set, SetKind, SetOperator, Specs,
};

/// Takes relations that are recursive with each other. One has an equation only if all that have
/// parameters do, since each may rely on the others' by induction.
pub fn add_equations(specs: &mut Specs, group: &[RelationId]) {
    let parametric = group.iter().copied().filter(|&id| !specs.relation(id).params.is_empty());
    let found: Option<Vec<_>> =
        parametric.map(|id| Some((id, columns(specs, group, specs.relation(id))?))).collect();
    for (id, columns) in found.unwrap_or_default() {
        specs.relations[id.0 as usize].bind_columns = Some(columns);
    }
}

fn columns(specs: &Specs, group: &[RelationId], def: &RelationDef) -> Option<Vec<(bool, Type)>> {
    let [param] = &def.params[..] else { return None };
    let check = Check { specs, group, param };
    let is_free = matches!(param.row, Type::Var(_))
        && !check.has_result_sort(&def.domain)
        && !check.has_result_sort(&param.domain);
    if !is_free || def.body.is_bag || !check.gathers(&def.body) {
        return None;
    }
    let mut columns = Vec::new();
    check.flatten(&def.body.row, &mut columns).then_some(columns)
}

struct Check<'a> {
    specs: &'a Specs,
    group: &'a [RelationId],
    param: &'a Relation,
}

impl Check<'_> {
    fn gathers(&self, set: &Set) -> bool {
        match &*set.kind {
            SetKind::Empty => true,
            SetKind::Binary(SetOperator::Union | SetOperator::Product, left, right) => {
                self.gathers(left) && self.gathers(right)
            }
            SetKind::If(test, then, otherwise) => {
                self.ignores(Node::Term(test)) && self.gathers(then) && self.gathers(otherwise)
            }
            SetKind::Apply(relation, value) => {
                self.ignores(Node::Term(value)) && self.passes_on(relation)
            }
            SetKind::Row(_) | SetKind::Binary(..) => self.ignores(Node::Set(set)),
        }
    }

    fn passes_on(&self, relation: &Relation) -> bool {
        relation.kind == self.param.kind
            || self.ignores(Node::Relation(relation))
            || matches!(&*relation.kind, RelationKind::Defined(id, args)
                if (self.group.contains(id) || self.specs.relation(*id).bind_columns.is_some())
                    && !self.has_result_sort(&relation.domain)
                    && matches!(&args[..], [only] if self.passes_on(only)))
    }

    /// Whether it involves neither the parameter nor any value of its result sort.
    fn ignores(&self, node: Node) -> bool {
        !node.any(&mut |node| {
            self.has_result_sort(match node {
                Node::Term(term) => &term.ty,
                Node::Set(set) => &set.row,
                Node::Relation(relation) => &relation.row,
            })
        })
    }

    fn has_result_sort(&self, ty: &Type) -> bool {
        ty.any(&mut |part| *part == self.param.row)
    }

    fn flatten(&self, row: &Type, columns: &mut Vec<(bool, Type)>) -> bool {
        match row {
            Type::Tuple(parts) if !parts.is_empty() => {
                return parts.iter().all(|part| self.flatten(part, columns));
            }
            _ if *row == self.param.row => columns.push((true, self.param.domain.clone())),
            _ if self.has_result_sort(row) => return false,
            _ => columns.push((false, row.clone())),
        }
        true
    }
}
