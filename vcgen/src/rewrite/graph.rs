//! Sets into an e-graph, and out of it again.

use catalyst_frontend::core::Type;
use catalyst_specs::logic::{Comparison, Set, SetKind, SetOperator, Term, TermKind};
use egg::{CostFunction, EGraph, Extractor, Id, Language};

use super::rules::{Algebra, RULES};

/// The work is bounded by these counts alone, so that results do not vary between machines.
const MOST_NODES: usize = 400;
const MOST_ROUNDS: usize = 8;
const MOST_MATCHES: usize = 200;

#[derive(Default)]
pub(super) struct Graph {
    graph: EGraph<Algebra, ()>,
    /// In the order that they were met, which is the order that they are shown in.
    atoms: Vec<Set>,
}

type Shortest<'g> = Extractor<'g, Length, Algebra, ()>;

/// About how long an expression is to read.
struct Length;

impl CostFunction<Algebra> for Length {
    type Cost = usize;

    fn cost<C: FnMut(Id) -> usize>(&mut self, node: &Algebra, mut costs: C) -> usize {
        let own = if matches!(node, Algebra::Atom(_)) { 3 } else { 1 };
        node.fold(own, |sum, child| sum.saturating_add(costs(child)))
    }
}

impl Graph {
    /// Adds an equation or inclusion between sets. Any other formula is not added.
    pub fn add_formula(&mut self, formula: &Term) -> Option<Id> {
        let TermKind::CompareSets(comparison, left, right) = &*formula.kind else { return None };
        let (left, right) = (self.add_set(left), self.add_set(right));
        let node = match comparison {
            Comparison::Equal => Algebra::Equal([left, right]),
            Comparison::LessEqual => Algebra::Included([left, right]),
            Comparison::GreaterEqual => Algebra::Included([right, left]),
            _ => return None,
        };
        Some(self.graph.add(node))
    }

    fn add_set(&mut self, set: &Set) -> Id {
        let node = match &*set.kind {
            SetKind::Empty => Algebra::Empty,
            SetKind::Binary(operator, left, right)
                if set.is_bag || !left.is_bag && !right.is_bag =>
            {
                node_of(*operator, set.is_bag)([self.add_set(left), self.add_set(right)])
            }
            _ => {
                let known = self.atoms.iter().position(|atom| atom == set);
                Algebra::Atom(known.unwrap_or_else(|| {
                    self.atoms.push(set.clone());
                    self.atoms.len() - 1
                }) as u32)
            }
        };
        self.graph.add(node)
    }

    fn is_true(&self, id: Id) -> bool {
        self.graph.lookup(Algebra::True) == Some(self.graph.find(id))
    }

    /// Rewrites until the formula is true or a bound is reached. egg's `Runner` is not used, because it
    /// calibrates a clock when it first runs, which takes longer than checking a file.
    fn saturate(&mut self, formula: Id) {
        for _ in 0..MOST_ROUNDS {
            let mut has_changed = false;
            for rule in RULES.iter() {
                if self.is_true(formula) || self.graph.total_size() > MOST_NODES {
                    return;
                }
                let matches = rule.searcher.search_with_limit(&self.graph, MOST_MATCHES);
                if !matches.is_empty() {
                    has_changed |= !rule.apply(&mut self.graph, &matches).is_empty();
                    self.graph.rebuild();
                }
            }
            if !has_changed {
                return;
            }
        }
    }

    /// Saturates, and gives the shortest form of a formula that was added, if that is shorter.
    pub fn shorter(mut self, id: Id) -> Option<Term> {
        self.graph.rebuild();
        let before = Extractor::new(&self.graph, Length).find_best_cost(id);
        self.saturate(id);
        let shortest = Extractor::new(&self.graph, Length);
        let (comparison, sides) = match shortest.find_best_node(id) {
            _ if shortest.find_best_cost(id) >= before => return None,
            Algebra::Equal(sides) => (Comparison::Equal, *sides),
            Algebra::Included(sides) => (Comparison::LessEqual, *sides),
            _ => return Some(Term::bool(true)),
        };
        let mut sides = sides.map(|side| self.set(&shortest, side));
        if comparison == Comparison::Equal {
            sides.sort_by_key(|side| side.as_ref().map_or(u32::MAX, |(first, _)| *first));
        }
        let [left, right] = sides.map(|side| side.map(|(_, set)| set));
        let empty = Set::empty(left.as_ref().or(right.as_ref())?.row.clone());
        let (left, right) = (left.unwrap_or(empty.clone()), right.unwrap_or(empty));
        is_well_sorted(&left, &right).then(|| left.compare(comparison, &right))
    }

    /// The shortest set in a class, with the first of its atoms. There is none if it is empty.
    fn set(&self, shortest: &Shortest, id: Id) -> Option<(u32, Set)> {
        let node = shortest.find_best_node(id);
        if let Algebra::Atom(index) = node {
            return Some((*index, self.atoms[*index as usize].clone()));
        }
        let (operator, is_bag) = operator_of(node)?;
        let join = |(first, left): (u32, Set), (other, right): (u32, Set)| {
            (first.min(other), Set { is_bag, ..left.combine(operator, &right) })
        };
        let is_chain = matches!(operator, SetOperator::Union | SetOperator::Intersection);
        let (mut pending, mut operands) = (node.children().to_vec(), Vec::new());
        while let Some(child) = pending.pop() {
            match shortest.find_best_node(child) {
                inner if is_chain && inner.matches(node) => pending.extend(inner.children()),
                _ => operands.insert(0, self.set(shortest, child)),
            }
        }
        // A bound may have stopped the rewrites while an operand was still `empty`.
        match (operator, &operands[..]) {
            (SetOperator::Union, _) | (SetOperator::Difference, [Some(_), _]) => {}
            _ if operands.contains(&None) => return None,
            _ => {}
        }
        let mut operands: Vec<(u32, Set)> = operands.into_iter().flatten().collect();
        if is_chain {
            operands.sort_by_key(|(first, _)| *first);
        }
        operands.into_iter().reduce(join)
    }
}

fn node_of(operator: SetOperator, is_bag: bool) -> fn([Id; 2]) -> Algebra {
    match (operator, is_bag) {
        (SetOperator::Union, false) => Algebra::Union,
        (SetOperator::Intersection, false) => Algebra::Intersection,
        (SetOperator::Difference, false) => Algebra::Difference,
        (SetOperator::Product, false) => Algebra::Product,
        (SetOperator::Union, true) => Algebra::BagSum,
        (SetOperator::Intersection, true) => Algebra::BagIntersection,
        (SetOperator::Difference, true) => Algebra::BagDifference,
        (SetOperator::Product, true) => Algebra::BagProduct,
    }
}

fn operator_of(node: &Algebra) -> Option<(SetOperator, bool)> {
    use SetOperator::{Difference, Intersection, Product, Union};
    let all = [Union, Intersection, Difference, Product].map(|one| [(one, false), (one, true)]);
    let is_it = |(operator, is_bag): &(SetOperator, bool)| {
        node_of(*operator, *is_bag)([Id::from(0); 2]).matches(node)
    };
    all.into_iter().flatten().find(is_it)
}

/// Sets of all widths share the class of `empty`, so a rewrite can put two of them side by side.
fn is_well_sorted(left: &Set, right: &Set) -> bool {
    fn columns(row: &Type) -> Vec<&Type> {
        match row {
            Type::Tuple(parts) => parts.iter().flat_map(columns).collect(),
            _ => vec![row],
        }
    }
    fn is_sorted(set: &Set) -> bool {
        match &*set.kind {
            SetKind::Binary(SetOperator::Product, left, right) => {
                is_sorted(left) && is_sorted(right)
            }
            SetKind::Binary(_, left, right) => is_well_sorted(left, right),
            _ => true,
        }
    }
    columns(&left.row) == columns(&right.row) && is_sorted(left) && is_sorted(right)
}
