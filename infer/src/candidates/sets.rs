//! Candidates about sets and bags: inclusions, equations, and bounds on members.

use catalyst_frontend::core::{Type, TypeId};
use catalyst_specs::logic::{
    Comparison, Name, Quantifier, RelationId, RelationKind, Set, SetKind, SetOperator, Term,
    TermKind,
};
use catalyst_typecheck::UnknownKind;

use super::{Formals, numbers};
use crate::vocabulary::Vocabulary;

/// With more sets than this, only some of their unions are tried.
const MOST_FOR_ALL_UNIONS: usize = 4;

/// The sets of a group of values.
#[derive(Default)]
struct Atoms {
    /// Each with the position of its value.
    members: Vec<(usize, Set)>,
    pairs: Vec<(usize, Set)>,
    bags: Vec<Set>,
    /// `{x}`, for each value.
    singles: Vec<(usize, Set)>,
}

impl Atoms {
    fn of(terms: &[&Term], vocabulary: &Vocabulary) -> Atoms {
        let mut atoms = Atoms::default();
        for (position, term) in terms.iter().enumerate() {
            atoms.singles.push((position, Set::single((*term).clone())));
            for relation in vocabulary.relations_on(&term.ty) {
                let (is_bag, has_pairs) = match &*relation.kind {
                    RelationKind::Defined(id, _) => {
                        let body = &vocabulary.specs.relation(*id).body;
                        (
                            body.is_bag,
                            matches!(&body.row, Type::Tuple(columns) if columns.len() > 1),
                        )
                    }
                    _ => (false, false),
                };
                let row = relation.row.clone();
                let set = Set::new(SetKind::Apply(relation, (*term).clone()), row, is_bag);
                match (is_bag, has_pairs) {
                    (true, _) => atoms.bags.push(set),
                    (_, true) => atoms.pairs.push((position, set)),
                    _ => atoms.members.push((position, set)),
                }
            }
        }
        atoms
    }

    fn elements(&self) -> impl Iterator<Item = &(usize, Set)> {
        self.members.iter().chain(&self.singles)
    }

    /// The sets whose rows have these columns, but for products.
    fn like(&self, target: &Set) -> Vec<Set> {
        let all: Vec<&Set> = match target.is_bag {
            true => self.bags.iter().chain(self.singles.iter().map(|(_, set)| set)).collect(),
            false => self.elements().chain(&self.pairs).map(|(_, set)| set).collect(),
        };
        all.into_iter().filter(|set| has_same_columns(set, target)).cloned().collect()
    }

    /// The sets of pairs to describe by the sources. What holds of `Roas` mirrors what holds of
    /// `Robs`, unless some source has no mirror.
    fn pairs_for(&self, sources: &Atoms) -> Vec<&Set> {
        let is_mirrored = |set: &Set| {
            let mut alike = sources.pairs.iter().filter(|(_, one)| has_same_columns(one, set));
            applies(set, RelationId::OAS)
                && alike
                    .all(|(_, one)| applies(one, RelationId::OBS) || applies(one, RelationId::OAS))
        };
        self.pairs.iter().map(|(_, set)| set).filter(|set| !is_mirrored(set)).collect()
    }

    /// The products of two different values' members that have the target's columns.
    fn products(&self, target: &Set) -> Vec<(usize, usize, Set)> {
        let pairs =
            self.elements().flat_map(|first| self.elements().map(move |second| (first, second)));
        let products = pairs
            .map(|((i, first), (j, second))| (*i, *j, first.combine(SetOperator::Product, second)));
        products.filter(|(i, j, product)| i != j && has_same_columns(product, target)).collect()
    }
}

/// The sets to be described, and the sets to describe them by. In a postcondition those are the
/// results' and the arguments'. In an invariant, what was there at first is made up of what is now.
fn sides(formals: &Formals, vocabulary: &Vocabulary) -> (Atoms, Atoms) {
    let (described, others) =
        (Atoms::of(&formals.described, vocabulary), Atoms::of(&formals.others(), vocabulary));
    if formals.is_postcondition() { (described, others) } else { (others, described) }
}

pub(super) fn lower_bounds(formals: &Formals, vocabulary: &Vocabulary) -> Vec<Term> {
    let (targets, sources) = sides(formals, vocabulary);
    if targets.pairs.is_empty() || matches!(formals.kind, UnknownKind::Precondition(_)) {
        return Vec::new();
    }
    let members = targets.members.iter().map(|(_, set)| set).chain(targets.pairs_for(&sources));
    let bounds = members.flat_map(|target| {
        let products = sources.products(target).into_iter().map(|(.., product)| product);
        sources
            .like(target)
            .into_iter()
            .chain(products)
            .map(|source| source.compare(Comparison::LessEqual, target))
    });
    bounds.collect()
}

pub(super) fn candidates(
    formals: &Formals,
    vocabulary: &Vocabulary,
    lower_bounds: &[Term],
) -> Vec<Term> {
    let (described, others) =
        (Atoms::of(&formals.described, vocabulary), Atoms::of(&formals.others(), vocabulary));
    let (targets, sources) = sides(formals, vocabulary);
    if !vocabulary.is_broad && !vocabulary.has_sets {
        return Vec::new();
    }
    let is_loose = !vocabulary.is_broad && matches!(formals.kind, UnknownKind::Precondition(_));
    if is_loose || !vocabulary.has_sets {
        let inclusions = |(_, set): &(usize, Set)| {
            others
                .like(set)
                .into_iter()
                .map(|other| set.compare(Comparison::LessEqual, &other))
                .collect::<Vec<_>>()
        };
        let bounds = match is_loose {
            true => about_order(formals, vocabulary, &described, &others),
            false => ordered(formals, vocabulary, &described, &others),
        };
        return described.members.iter().flat_map(inclusions).chain(bounds).collect();
    }
    let mut found = lower_bounds.to_vec();
    let members: Vec<Set> = targets.members.iter().map(|(_, set)| set.clone()).collect();
    let singles: Vec<Set> = targets
        .singles
        .iter()
        .map(|(_, set)| set.clone())
        .filter(|_| vocabulary.is_broad)
        .collect();
    for target in with_pairwise_unions(&members, &singles) {
        let like = sources.like(&target);
        found.extend(like.iter().map(|source| source.compare(Comparison::LessEqual, &target)));
        found
            .extend(unions(&like).iter().map(|union| target.compare(Comparison::LessEqual, union)));
    }
    for target in with_pairwise_unions(&targets.bags, &singles) {
        found.extend(
            unions(&sources.like(&target))
                .iter()
                .map(|union| target.compare(Comparison::Equal, union)),
        );
    }
    for target in targets.pairs_for(&sources) {
        let included = lower_bounds.iter().filter_map(|bound| match &*bound.kind {
            TermKind::CompareSets(_, source, own) if own == target => Some(source.clone()),
            _ => None,
        });
        found.extend(union(included).map(|union| target.compare(Comparison::LessEqual, &union)));
    }
    // Whichever side is the target, what is described may be bounded by the others.
    for set in described.elements().map(|(_, set)| set).chain(&described.bags) {
        let like = others.like(set);
        if !matches!(*set.kind, SetKind::Row(_))
            || like.iter().any(|other| !matches!(*other.kind, SetKind::Row(_)))
        {
            found.extend(
                unions(&like).iter().map(|union| set.compare(Comparison::LessEqual, union)),
            );
        }
    }
    found.extend(about_order(formals, vocabulary, &described, &others));
    if !vocabulary.is_broad {
        return found;
    }
    for set in described.pairs_for(&others) {
        found.extend(
            orders(set, &others).iter().map(|order| set.compare(Comparison::LessEqual, order)),
        );
    }
    // An accumulator that is to be reversed descends.
    if !formals.is_postcondition() {
        let descending = [Comparison::Greater, Comparison::GreaterEqual];
        found.extend(in_order(&described, descending, vocabulary));
    }
    found.extend(differences(&described, &others));
    found.extend(ordered(formals, vocabulary, &described, &others));
    found
}

/// What a proof that something is in order nearly always needs.
fn about_order(
    formals: &Formals,
    vocabulary: &Vocabulary,
    described: &Atoms,
    others: &Atoms,
) -> Vec<Term> {
    if !vocabulary.has_order || !vocabulary.has_pairs {
        return Vec::new();
    }
    let mut found = in_order(described, [Comparison::Less, Comparison::LessEqual], vocabulary);
    found.extend(ordered(formals, vocabulary, described, others));
    found
}

/// What a function that answers yes or no may be asking: whether one value's members are among
/// another's or apart from them, and whether a value is in order.
pub(super) fn tests(terms: &[&Term], vocabulary: &Vocabulary) -> Vec<Term> {
    let atoms = Atoms::of(terms, vocabulary);
    let pairs =
        atoms.members.iter().flat_map(|first| atoms.members.iter().map(move |next| (first, next)));
    let mut found = in_order(&atoms, [Comparison::Less, Comparison::LessEqual], vocabulary);
    let alike = pairs.filter(|((i, first), (j, next))| i != j && has_same_columns(first, next));
    for ((i, first), (j, next)) in alike.take(4) {
        found.push(first.compare(Comparison::LessEqual, next));
        let common = first.combine(SetOperator::Intersection, next);
        found.extend(
            (i < j).then(|| common.compare(Comparison::Equal, &Set::empty(first.row.clone()))),
        );
    }
    found
}

/// That a value's members are in one of the orders.
fn in_order(atoms: &Atoms, orders: [Comparison; 2], vocabulary: &Vocabulary) -> Vec<Term> {
    let mut found = Vec::new();
    for (_, set) in &atoms.pairs {
        let Type::Tuple(columns) = &set.row else { continue };
        if applies(set, RelationId::OAS)
            || columns.len() != 2
            || columns[0] != columns[1]
            || !vocabulary.orders(&columns[0])
        {
            continue;
        }
        let vars = [0, 1].map(|depth| (bound_name(depth), columns[0].clone()));
        let [a, b] = vars.clone().map(|(name, ty)| Term::var(name, ty));
        found.extend(orders.map(|comparison| {
            Term::formula(TermKind::Quantified {
                quantifier: Quantifier::Forall,
                vars: vars.to_vec(),
                set: set.clone(),
                body: a.compare(comparison, &b),
            })
        }));
    }
    found
}

fn applies(set: &Set, id: RelationId) -> bool {
    matches!(&*set.kind, SetKind::Apply(relation, _)
        if matches!(*relation.kind, RelationKind::Defined(own, _) if own == id))
}

fn bound_name(depth: u32) -> Name {
    Name { id: u32::MAX - depth, text: ["a", "b"][depth as usize].into() }
}

/// The pairs of one value, and of two values one after the other.
fn orders(target: &Set, sources: &Atoms) -> Vec<Set> {
    let own = |position: usize| {
        let own = sources
            .pairs
            .iter()
            .filter(move |(owner, set)| *owner == position && has_same_columns(set, target));
        let sets: Vec<Option<Set>> = own.map(|(_, set)| Some(set.clone())).collect();
        if sets.is_empty() { vec![None] } else { sets }
    };
    let mut found = sources.like(target);
    for (first, second, product) in sources.products(target).into_iter().take(6) {
        for (before, after) in own(first)
            .iter()
            .flat_map(|before| own(second).into_iter().map(move |after| (before, after)))
        {
            found.extend(union(before.clone().into_iter().chain(after).chain([product.clone()])));
        }
    }
    found
}

/// What is left out, and what is common: `v = acc U (l - s)` and `v = acc U (l inter s)`.
fn differences(described: &Atoms, others: &Atoms) -> Vec<Term> {
    let mut found = Vec::new();
    for (position, target) in &described.members {
        let like = others.like(target);
        let siblings = described
            .members
            .iter()
            .filter(|(other, set)| other > position && has_same_columns(set, target));
        for other in like.iter().chain(siblings.map(|(_, set)| set)) {
            found.push(
                target
                    .combine(SetOperator::Intersection, other)
                    .compare(Comparison::Equal, &Set::empty(target.row.clone())),
            );
        }
        let pairs = like.iter().flat_map(|first| like.iter().map(move |second| (first, second)));
        for (first, second) in pairs
            .filter(|(first, second)| first != second && !matches!(*first.kind, SetKind::Row(_)))
            .take(12)
        {
            for operator in [SetOperator::Difference, SetOperator::Intersection] {
                let part = first.combine(operator, second);
                let rest = like.iter().filter(|other| *other != first && *other != second).cloned();
                found.push(part.compare(Comparison::LessEqual, target));
                found.extend(
                    union(rest.chain([part]))
                        .map(|union| target.compare(Comparison::LessEqual, &union)),
                );
            }
        }
    }
    found
}

/// Every member of one set is below, or above, every member of another.
fn ordered(
    formals: &Formals,
    vocabulary: &Vocabulary,
    described: &Atoms,
    others: &Atoms,
) -> Vec<Term> {
    use Comparison::{Greater, GreaterEqual, Less, LessEqual};
    let mut bounds: Vec<Set> = others.elements().map(|(_, set)| set.clone()).collect();
    let measured = numbers::atoms(&formals.others(), vocabulary)
        .into_iter()
        .filter(|atom| !matches!(*atom.kind, TermKind::Var(_)));
    bounds.extend(measured.chain([Term::int(0)]).map(Set::single));
    let mut found = Vec::new();
    for (position, set) in described.elements() {
        let later = described.elements().filter(|(other, _)| other > position).map(|(_, set)| set);
        for bound in bounds.iter().chain(later).filter(|bound| bound.row == set.row) {
            let is_single = |set: &Set| matches!(*set.kind, SetKind::Row(_));
            let is_element = described
                .members
                .iter()
                .chain(&others.members)
                .any(|(_, members)| members.row == set.row);
            let is_wanted = vocabulary.orders(&set.row) || set.row.is(TypeId::INT);
            if is_element
                && is_wanted
                && !(is_single(set) && is_single(bound) && set.row.is(TypeId::INT))
            {
                found.extend([Less, LessEqual, Greater, GreaterEqual].map(|comparison| {
                    for_each(set, 0, |left| {
                        for_each(bound, 1, |right| left.compare(comparison, &right))
                    })
                }));
            }
        }
    }
    found
}

fn for_each(set: &Set, depth: u32, body: impl FnOnce(Term) -> Term) -> Term {
    if let SetKind::Row(only) = &*set.kind {
        return body(only.clone());
    }
    let name = bound_name(depth);
    let body = body(Term::var(name.clone(), set.row.clone()));
    Term::formula(TermKind::Quantified {
        quantifier: Quantifier::Forall,
        vars: vec![(name, set.row.clone())],
        set: set.clone(),
        body,
    })
}

/// The sets, and each with one of the others or with a single value.
fn with_pairwise_unions(sets: &[Set], singles: &[Set]) -> Vec<Set> {
    let pairs = sets.iter().enumerate().flat_map(|(index, first)| {
        sets[index + 1..].iter().chain(singles).map(move |second| (first, second))
    });
    let unions = pairs.filter(|(first, second)| has_same_columns(first, second)).take(4);
    sets.iter()
        .cloned()
        .chain(unions.map(|(first, second)| first.combine(SetOperator::Union, second)))
        .collect()
}

/// Every union of a few sets. Of many, each one, each two, all but one and all.
fn unions(sets: &[Set]) -> Vec<Set> {
    let sets = &sets[..sets.len().min(2 * MOST_FOR_ALL_UNIONS)];
    let is_tried = |mask: &u32| {
        sets.len() <= MOST_FOR_ALL_UNIONS
            || mask.count_ones() <= 2
            || mask.count_ones() as usize + 1 >= sets.len()
    };
    let chosen = |mask: u32| {
        sets.iter()
            .enumerate()
            .filter(move |(index, _)| mask >> index & 1 == 1)
            .map(|(_, set)| set.clone())
    };
    (1..1 << sets.len()).filter(is_tried).filter_map(|mask| union(chosen(mask))).collect()
}

fn union(sets: impl Iterator<Item = Set>) -> Option<Set> {
    sets.reduce(|left, right| left.combine(SetOperator::Union, &right))
}

fn has_same_columns(left: &Set, right: &Set) -> bool {
    catalyst_typecheck::columns(&left.row) == catalyst_typecheck::columns(&right.row)
}
