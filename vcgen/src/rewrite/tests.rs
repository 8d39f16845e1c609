//! The rewrites against the meaning of sets and bags.

use std::collections::BTreeMap;

use catalyst_frontend::core::Type;
use catalyst_specs::logic::{
    Comparison, Name, Relation, RelationKind, Set, SetKind, SetOperator, Term, TermKind,
};
use egg::{ENodeOrVar, Id, Language, PatternAst, Rewrite, Var};
use fastrand::Rng;

use super::rules::{Algebra, RULES};
use super::shorten;

use SetOperator::{Difference, Intersection, Product, Union};

/// How many times each row occurs.
type Bag = BTreeMap<Vec<u8>, usize>;

const ATOMS: u32 = 3;

fn random_bag(rng: &mut Rng, widths: &[usize], most: usize) -> Bag {
    let row = |_| {
        let width = widths[rng.usize(..widths.len())];
        ((0..width).map(|_| rng.u8(..2)).collect(), rng.usize(1..=most))
    };
    (0..3).map(row).collect::<Vec<_>>().into_iter().take(rng.usize(..4)).collect()
}

fn combine(operator: SetOperator, is_bag: bool, left: &Bag, right: &Bag) -> Bag {
    let seen = |count: usize| if is_bag { count } else { count.min(1) };
    let count = |bag: &Bag, row: &[u8]| seen(bag.get(row).copied().unwrap_or(0));
    let mut result = Bag::new();
    if operator == Product {
        for ((first, m), (second, n)) in left.iter().flat_map(|l| right.iter().map(move |r| (l, r)))
        {
            *result.entry([&first[..], second].concat()).or_default() += m * n;
        }
    } else {
        for row in left.keys().chain(right.keys()) {
            let (m, n) = (count(left, row), count(right, row));
            let both = match operator {
                Union => m + n,
                Intersection => m.min(n),
                _ => m.saturating_sub(n),
            };
            result.insert(row.clone(), both);
        }
    }
    result.into_iter().filter(|(_, n)| *n > 0).map(|(row, n)| (row, seen(n))).collect()
}

fn is_included(left: &Bag, right: &Bag) -> bool {
    combine(Difference, true, left, right).is_empty()
}

/// A truth is the bag of the row with no columns, and a falsehood is the empty bag.
fn meaning(pattern: &PatternAst<Algebra>, id: Id, values: &BTreeMap<Var, Bag>) -> Bag {
    let node = match &pattern[id] {
        ENodeOrVar::Var(var) => return values[var].clone(),
        ENodeOrVar::ENode(node) => node,
    };
    let args: Vec<Bag> = node.children().iter().map(|id| meaning(pattern, *id, values)).collect();
    let truth = |holds: bool| Bag::from_iter(holds.then_some((Vec::new(), 1)));
    let (operator, is_bag) = match node {
        Algebra::Empty | Algebra::Atom(_) => return Bag::new(),
        Algebra::True => return truth(true),
        Algebra::Equal(_) => return truth(args[0] == args[1]),
        Algebra::Included(_) => return truth(is_included(&args[0], &args[1])),
        Algebra::Union(_) => (Union, false),
        Algebra::Intersection(_) => (Intersection, false),
        Algebra::Difference(_) => (Difference, false),
        Algebra::Product(_) => (Product, false),
        Algebra::BagSum(_) => (Union, true),
        Algebra::BagIntersection(_) => (Intersection, true),
        Algebra::BagDifference(_) => (Difference, true),
        Algebra::BagProduct(_) => (Product, true),
    };
    combine(operator, is_bag, &args[0], &args[1])
}

/// A variable is a set if a set operator takes it on the left of the rule, and else any bag.
fn always_holds(rule: &Rewrite<Algebra, ()>) -> bool {
    let left = rule.searcher.get_pattern_ast().unwrap();
    let right = rule.applier.get_pattern_ast().unwrap();
    let is_set = |var: Var| {
        left.iter().any(|node| {
            use Algebra::{Difference, Intersection, Product, Union};
            matches!(
                node,
                ENodeOrVar::ENode(Union(_) | Intersection(_) | Difference(_) | Product(_))
            ) && node.children().iter().any(|child| left[*child] == ENodeOrVar::Var(var))
        })
    };
    let mut rng = Rng::with_seed(1);
    (0..400).all(|_| {
        let value = |var| (var, random_bag(&mut rng, &[1, 1, 2], if is_set(var) { 1 } else { 3 }));
        let values = rule.searcher.vars().into_iter().map(value).collect();
        meaning(left, left.root(), &values) == meaning(right, right.root(), &values)
    })
}

#[test]
fn every_rule_holds() {
    for rule in RULES.iter() {
        assert!(always_holds(rule), "{}", rule.name);
    }
}

#[test]
fn a_law_of_sets_is_not_a_law_of_bags() {
    assert!(!always_holds(&egg::rewrite!("wrong"; "(bag+ ?a ?a)" => "?a")));
    assert!(!always_holds(&egg::rewrite!("wrong"; "(- (U ?a ?b) ?b)" => "?a")));
    assert!(!always_holds(&egg::rewrite!("wrong"; "(= (U ?a ?b) (U ?a ?c))" => "(= ?b ?c)")));
}

/// The atoms from `ATOMS` on are bags.
fn atom(id: u32) -> Set {
    let name = Name { id, text: "r".into() };
    let relation = Relation::new(RelationKind::Variable(name), Type::int(), Type::int());
    Set::new(SetKind::Apply(relation, Term::int(0)), Type::int(), id >= ATOMS)
}

fn random_set(rng: &mut Rng, width: usize, depth: u32, atoms: u32) -> Set {
    let one = |rng: &mut Rng, width| random_set(rng, width, depth.saturating_sub(1), atoms);
    let (operator, left, right) = match (width, rng.usize(..10)) {
        (1, 0) => return Set::empty(Type::int()),
        (1, roll) if depth == 0 || roll < 3 => return atom(rng.u32(..atoms)),
        (2, roll) if depth == 0 || roll < 5 => (Product, one(rng, 1), one(rng, 1)),
        (_, roll) => {
            ([Union, Union, Intersection, Difference][roll % 4], one(rng, width), one(rng, width))
        }
    };
    let set = left.combine(operator, &right);
    // Now and then, a set operator over bags.
    Set { is_bag: set.is_bag && rng.usize(..8) > 0, ..set }
}

fn random_formula(rng: &mut Rng, depth: u32) -> Term {
    let (width, atoms) = (rng.usize(1..=2), ATOMS + 2 * rng.u32(..2));
    let comparison = [Comparison::Equal, Comparison::LessEqual][rng.usize(..2)];
    random_set(rng, width, depth, atoms).compare(comparison, &random_set(rng, width, depth, atoms))
}

fn random_world(rng: &mut Rng) -> Vec<Bag> {
    (0..ATOMS + 2).map(|id| random_bag(rng, &[1], if id < ATOMS { 1 } else { 3 })).collect()
}

fn value(set: &Set, world: &[Bag]) -> Bag {
    match &*set.kind {
        SetKind::Binary(operator, left, right) => {
            combine(*operator, set.is_bag, &value(left, world), &value(right, world))
        }
        SetKind::Empty => Bag::new(),
        _ => world[(0..).find(|id| atom(*id) == *set).unwrap() as usize].clone(),
    }
}

fn holds(formula: &Term, world: &[Bag]) -> bool {
    match &*formula.kind {
        TermKind::CompareSets(Comparison::Equal, left, right) => {
            value(left, world) == value(right, world)
        }
        TermKind::CompareSets(_, left, right) => {
            is_included(&value(left, world), &value(right, world))
        }
        _ => formula.as_bool().unwrap(),
    }
}

#[test]
fn a_shortened_formula_means_the_same() {
    let (mut rng, mut shortened) = (Rng::with_seed(2), 0);
    for _ in 0..200 {
        let formula = random_formula(&mut rng, 2);
        let short = shorten(&formula);
        shortened += usize::from(short != formula);
        for world in (0..40).map(|_| random_world(&mut rng)) {
            assert_eq!(holds(&formula, &world), holds(&short, &world), "{formula:?}\n{short:?}");
        }
    }
    assert!(shortened > 50, "{shortened}");
}

#[test]
fn a_repeated_set_is_dropped_and_a_repeated_bag_is_kept() {
    let twice = |a: &Set| atom(0).compare(Comparison::Equal, &a.combine(Union, a));
    assert_eq!(shorten(&twice(&atom(1))), atom(0).compare(Comparison::Equal, &atom(1)));
    assert_eq!(shorten(&twice(&atom(ATOMS))), twice(&atom(ATOMS)));
}

#[test]
fn products_are_factored_on_the_right_side_only() {
    let [a, b, c] = [0, 1, 2].map(atom);
    let is_empty = |set: Set| set.compare(Comparison::Equal, &Set::empty(set.row.clone()));
    let factored = is_empty(a.combine(Product, &b.combine(Union, &c)));
    let with = |second: Set| is_empty(a.combine(Product, &b).combine(Union, &second));
    assert_eq!(shorten(&with(a.combine(Product, &c))), factored);
    assert_eq!(shorten(&with(c.combine(Product, &a))), with(c.combine(Product, &a)));
}
