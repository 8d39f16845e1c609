//! List literals, which can be far longer than a term should be.

use catalyst_frontend::core::{ConstructorId, Type, TypeId};
use catalyst_specs::logic::{
    Comparison, MeasureId, Quantifier, Relation, RelationId, RelationKind, Set, SetKind,
    SetOperator, Term, TermKind,
};

use super::Checker;
use super::instantiate::ground_relation;
use super::simplify::integer;

/// A list literal that is longer is described by its length, members and order instead of being built.
const LONGEST_BUILT_LIST: usize = 48;
const LONGEST_LISTED_SET: usize = 128;

impl Checker<'_> {
    pub(super) fn list(&mut self, items: Vec<Term>, ty: Type) -> Term {
        if !ty.is(TypeId::LIST) {
            return self.fresh("list", &ty);
        }
        if items.len() <= LONGEST_BUILT_LIST {
            let build = |id: ConstructorId, args: Vec<Term>| {
                Term::new(TermKind::Construct(id, args), ty.clone())
            };
            let empty = build(ConstructorId::NIL, Vec::new());
            return items
                .into_iter()
                .rev()
                .fold(empty, |tail, head| build(ConstructorId::CONS, vec![head, tail]));
        }
        let list = self.fresh("list", &ty);
        self.assume(list.built_by(ConstructorId::CONS));
        if !self.specs.relations.is_empty() {
            let len = Term::new(TermKind::Measure(MeasureId::LEN, list.clone()), Type::int());
            let row = items[0].ty.clone();
            let kind =
                RelationKind::Defined(RelationId::MEM, vec![Relation::identity(row.clone())]);
            let members = Set::new(
                SetKind::Apply(Relation::new(kind, ty, row.clone()), list.clone()),
                row,
                false,
            );
            let count = Term::int(items.len() as i128);
            self.assume(len.equals(&count));
            let described = self.members_of_literal(&items, members);
            self.assume(described);
            let order = self.order_of_literal(&items, &list);
            self.assume(order);
        }
        list
    }

    /// How each member of a table of numbers compares with every later one, if all do alike.
    fn order_of_literal(&mut self, items: &[Term], list: &Term) -> Term {
        let Some(numbers) = numbers(items) else { return Term::bool(true) };
        let mut distinct = numbers.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let [first, later] = ["a", "b"].map(|text| self.fresh_name(text.into()));
        let [a, b] = [&first, &later].map(|name| Term::var(name.clone(), Type::int()));
        let orders = [
            (numbers.is_sorted(), Comparison::LessEqual),
            (numbers.iter().rev().is_sorted(), Comparison::GreaterEqual),
            (distinct.len() == numbers.len(), Comparison::NotEqual),
        ];
        let held = orders.into_iter().filter(|(holds, _)| *holds);
        let body = Term::all(held.map(|(_, order)| a.compare(order, &b)));
        match ground_relation(self.specs, RelationId::OBS, &list.ty) {
            Some(pairs) if body.as_bool().is_none() => Term::formula(TermKind::Quantified {
                quantifier: Quantifier::Forall,
                vars: vec![(first, Type::int()), (later, Type::int())],
                set: Set::new(SetKind::Apply(pairs.clone(), list.clone()), pairs.row, false),
                body,
            }),
            _ => Term::bool(true),
        }
    }

    /// Of a table too long to list, only its first member is kept, and its range if it has numbers.
    fn members_of_literal(&mut self, items: &[Term], members: Set) -> Term {
        if items.len() <= LONGEST_LISTED_SET {
            return members.compare(Comparison::Equal, &set_of(items));
        }
        let numbers = numbers(items).unwrap_or_default();
        let has_first = members.contains(items[0].clone());
        let (Some(least), Some(greatest)) = (numbers.iter().min(), numbers.iter().max()) else {
            return has_first;
        };
        let name = self.fresh_name("x".into());
        let member = Term::var(name.clone(), Type::int());
        let body = Term::all([
            Term::int(*least).compare(Comparison::LessEqual, &member),
            member.compare(Comparison::LessEqual, &Term::int(*greatest)),
        ]);
        let vars = vec![(name, Type::int())];
        Term::all([
            has_first,
            Term::formula(TermKind::Quantified {
                quantifier: Quantifier::Forall,
                vars,
                set: members,
                body,
            }),
        ])
    }
}

fn numbers(items: &[Term]) -> Option<Vec<i128>> {
    items.iter().map(integer).collect()
}

/// A balanced union, so that a long literal does not nest deeply.
fn set_of(items: &[Term]) -> Set {
    match items.split_at(items.len() / 2) {
        ([], [only]) => Set::single(only.clone()),
        (left, right) => set_of(left).combine(SetOperator::Union, &set_of(right)),
    }
}
