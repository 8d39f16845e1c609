//! Sets, bags and relations.

use catalyst_frontend::core::{Type, TypeKind};
use catalyst_specs::logic::{Name, Relation, RelationKind, Set, SetKind, SetOperator};

use super::memo::Key;
use super::rows::{Row, Rows};
use super::{Logic, Meaning, Scope};
use crate::datum::Datum;

impl<'p> Logic<'_, 'p> {
    pub(super) fn set(&mut self, set: &'p Set, scope: Scope) -> Option<Rows> {
        self.machine.charge(1).ok()?;
        let rows = match &*set.kind {
            SetKind::Empty => Rows::default(),
            SetKind::Row(row) => Rows::single(self.term(row, scope).and_then(|it| self.row(&it))?),
            SetKind::If(test, then, otherwise) => {
                let branch = if self.holds(test, scope)? { then } else { otherwise };
                self.set(branch, scope)?
            }
            SetKind::Apply(relation, value) => {
                let datum = self.term(value, scope)?;
                self.scoped(|logic| logic.relation(relation, scope, datum))?
            }
            SetKind::Binary(operator, left, right) => {
                let left = self.set(left, scope)?.seen_as(set.is_bag);
                let right = self.set(right, scope)?.seen_as(set.is_bag);
                let is_product = *operator == SetOperator::Product;
                let (ours, theirs) = (left.len(), right.len());
                self.machine
                    .charge(if is_product { ours * theirs } else { (ours + theirs) / 2 })
                    .ok()?;
                return Some(left.combine(*operator, right, set.is_bag));
            }
        };
        Some(rows.seen_as(set.is_bag))
    }

    pub(super) fn row(&self, datum: &Datum) -> Option<Row> {
        fn flatten(datum: &Datum, row: &mut Vec<Datum>) {
            match datum {
                Datum::Tuple(parts) => parts.iter().for_each(|part| flatten(part, row)),
                _ => row.push(datum.clone()),
            }
        }
        datum.is_plain(self.machine.program).then(|| match datum {
            Datum::Tuple(_) => {
                let mut row = Vec::new();
                flatten(datum, &mut row);
                row.into()
            }
            _ => [datum.clone()].into(),
        })
    }

    /// Shares a row's columns among variables. A type variable may stand for several.
    pub(super) fn bind_row(
        &mut self,
        scope: Scope,
        vars: &[(Name, Type)],
        row: &Row,
    ) -> Option<Scope> {
        let mut leaves = Vec::new();
        vars.iter().for_each(|(_, ty)| columns(ty, &mut leaves));
        let open: Vec<_> = leaves.iter().filter(|ty| self.is_open(ty)).collect();
        let spare = (row.len() + open.len()).checked_sub(leaves.len())?;
        let width = spare.checked_div(open.len()).unwrap_or(0);
        let is_shared = open.iter().all(|ty| *ty == open[0]) && width * open.len() == spare;
        if row.len() != leaves.len() && !is_shared {
            return None;
        }
        let mut rest = &row[..];
        vars.iter().try_fold(scope, |scope, (name, ty)| {
            let datum = self.take(ty, width, &mut rest)?;
            Some(self.bind(scope, name, Meaning::Datum(datum)))
        })
    }

    fn take(&self, ty: &Type, width: usize, row: &mut &[Datum]) -> Option<Datum> {
        match ty {
            Type::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.take(part, width, row));
                parts.collect::<Option<_>>().map(Datum::Tuple)
            }
            _ if self.is_open(ty) && width != 1 => {
                Some(Datum::Tuple(row.split_off(..width)?.into()))
            }
            _ => row.split_off_first().cloned(),
        }
    }

    fn is_open(&self, ty: &Type) -> bool {
        match ty {
            Type::Con(id, _) => {
                matches!(self.machine.program.type_def(*id).kind, TypeKind::Parameter)
            }
            _ => matches!(ty, Type::Var(_) | Type::Unknown),
        }
    }

    fn relation(&mut self, relation: &'p Relation, scope: Scope, datum: Datum) -> Option<Rows> {
        match &*relation.kind {
            RelationKind::Identity => Some(Rows::single(self.row(&datum)?)),
            RelationKind::Lambda { param, body, .. } => {
                let scope = self.bind(scope, param, Meaning::Datum(datum));
                self.set(body, scope)
            }
            RelationKind::Variable(name) => match self.find(scope, name) {
                Some(&Meaning::Relation(relation, scope)) => self.relation(relation, scope, datum),
                _ => {
                    let relations = &self.machine.monitor.relations;
                    let (_, instance) = relations.iter().find(|(id, _)| *id == name.id)?;
                    let rows = instance.apply(&datum)?.into_iter().map(|row| self.row(&row));
                    Some(Rows::new(rows.collect::<Option<_>>()?, false))
                }
            },
            RelationKind::Defined(id, args) => {
                let definition = self.machine.specs.relation(*id);
                let (mut inner, mut is_ground) = (Scope::default(), true);
                for (param, arg) in definition.params.iter().zip(args) {
                    let RelationKind::Variable(name) = &*param.kind else { return None };
                    let passed_on = match &*arg.kind {
                        RelationKind::Variable(ours) => self.find(scope, ours).cloned(),
                        _ => None,
                    };
                    let meaning = passed_on.unwrap_or(Meaning::Relation(arg, scope));
                    is_ground &= matches!(meaning, Meaning::Relation(it, _) if *it.kind == RelationKind::Identity);
                    inner = self.bind(inner, name, meaning);
                }
                let key = Key::new(id.0, &datum).filter(|_| is_ground);
                if let Some(rows) = self.machine.monitor.memo.relations.get(&key) {
                    return Some(rows);
                }
                inner = self.bind(inner, &definition.subject, Meaning::Datum(datum));
                let captures = self.captures;
                let rows = self.set(&definition.body, inner)?;
                let key = key.filter(|_| self.captures == captures);
                Some(self.machine.monitor.memo.relations.keep(key, rows))
            }
        }
    }
}

fn columns<'t>(ty: &'t Type, leaves: &mut Vec<&'t Type>) {
    match ty {
        Type::Tuple(parts) => parts.iter().for_each(|part| columns(part, leaves)),
        _ => leaves.push(ty),
    }
}
