//! List literals, which can be far longer than a term should be.

use catalyst_frontend::core::{ConstructorId, Literal, Type, TypeId};
use catalyst_specs::logic::{
    Comparison, MeasureId, Quantifier, Relation, RelationId, RelationKind, Set, SetKind,
    SetOperator, Term, TermKind,
};

use super::Checker;

/// A list literal that is longer is described by its length and members instead of being built.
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
        }
        list
    }

    /// Of a table too long to list, only its first member is kept, and its range if it has numbers.
    fn members_of_literal(&mut self, items: &[Term], members: Set) -> Term {
        if items.len() <= LONGEST_LISTED_SET {
            return members.compare(Comparison::Equal, &set_of(items));
        }
        let number = |item: &Term| match *item.kind {
            TermKind::Literal(Literal::Int(value)) if item.ty.is(TypeId::INT) => Some(value),
            _ => None,
        };
        let numbers = items.iter().map(number).collect::<Option<Vec<i128>>>().unwrap_or_default();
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

/// A balanced union, so that a long literal does not nest deeply.
fn set_of(items: &[Term]) -> Set {
    match items.split_at(items.len() / 2) {
        ([], [only]) => Set::single(only.clone()),
        (left, right) => set_of(left).combine(SetOperator::Union, &set_of(right)),
    }
}
