//! Candidates about integers: inequalities, and the hulls that find linear equations.

use catalyst_frontend::core::{Literal, TypeId};
use catalyst_specs::logic::{Arithmetic, Comparison, Node, Term, TermKind};
use catalyst_typecheck::{Role, Unknown};

use super::{Formals, cases, values};
use crate::hull::Hull;
use crate::vocabulary::Vocabulary;

const MOST_ATOMS: usize = 9;
const MOST_FACTORS: usize = 4;
const MOST_CONSTANTS: usize = 8;

/// The integers among the values, and their lengths and measures.
pub(super) fn atoms(terms: &[&Term], vocabulary: &Vocabulary) -> Vec<Term> {
    let of = |term: &&Term| match &term.ty {
        ty if ty.is(TypeId::INT) => vec![(*term).clone()],
        ty if [TypeId::ARRAY, TypeId::STRING, TypeId::BYTES].iter().any(|id| ty.is(*id)) => {
            vec![Term::new(TermKind::Length((*term).clone()), catalyst_frontend::core::Type::int())]
        }
        _ => vocabulary.measures_of(term, TypeId::INT),
    };
    if vocabulary.has_numbers {
        terms.iter().flat_map(of).take(MOST_ATOMS).collect()
    } else {
        Vec::new()
    }
}

/// One hull for all cases, and one for each side of the first tests that the code makes.
pub(crate) fn hulls(unknown: &Unknown, vocabulary: &Vocabulary) -> Vec<Hull> {
    let values = values(unknown, vocabulary);
    let formals = Formals::of(unknown.kind, &values);
    let described = atoms(&formals.described, vocabulary);
    let all: Vec<Term> = described
        .iter()
        .cloned()
        .chain(atoms(&formals.others(), vocabulary))
        .take(MOST_ATOMS)
        .collect();
    if described.is_empty() && (all.len() < 2 || !formals.is_postcondition()) {
        return Vec::new();
    }
    let is_numeric = |test: &Term| matches!(&*test.kind, TermKind::Compare(_, left, _) if left.ty.is(TypeId::INT));
    let tests = cases::conditions(unknown)
        .into_iter()
        .filter(|test| formals.is_postcondition() && is_numeric(test))
        .take(2);
    let guards = tests
        .chain(cases::flags(&formals.described).into_iter().take(1))
        .filter(|_| vocabulary.is_broad)
        .flat_map(|test| [test.negated(), test]);
    let linear =
        [Term::bool(true)].into_iter().chain(guards).map(|guard| Hull::empty(guard, all.clone()));
    let mut hulls: Vec<Hull> = linear.collect();
    if vocabulary.has_products {
        let steady = values.iter().filter(|(role, _)| matches!(role, Role::Static | Role::Fixed));
        let steady = atoms(&steady.map(|(_, term)| term).collect::<Vec<_>>(), vocabulary);
        let each = [Some(with_products(&all)), with_multiples(&all, &steady)];
        hulls.extend(each.into_iter().flatten().map(|atoms| Hull::empty(Term::bool(true), atoms)));
    }
    hulls
}

/// Of too many atoms to multiply each by each, the multiples of one that does not change.
fn with_multiples(atoms: &[Term], steady: &[Term]) -> Option<Vec<Term>> {
    let factor = steady.first().filter(|_| atoms.len() > MOST_FACTORS)?;
    let others = atoms.iter().filter(|atom| *atom != factor).take(MOST_FACTORS);
    let multiples = others.map(|atom| atom.arithmetic(Arithmetic::Multiply, factor));
    Some(atoms.iter().cloned().chain(multiples).collect())
}

fn with_products(atoms: &[Term]) -> Vec<Term> {
    let factors = &atoms[..atoms.len().min(MOST_FACTORS)];
    let pairs = factors
        .iter()
        .enumerate()
        .flat_map(|(index, left)| factors[index..].iter().map(move |right| (left, right)));
    factors
        .iter()
        .cloned()
        .chain(pairs.map(|(left, right)| left.arithmetic(Arithmetic::Multiply, right)))
        .collect()
}

pub(super) fn inequalities(
    formals: &Formals,
    unknown: &Unknown,
    vocabulary: &Vocabulary,
) -> Vec<Term> {
    use Comparison::{Greater, GreaterEqual, Less, LessEqual};
    let (described, others) =
        (atoms(&formals.described, vocabulary), atoms(&formals.others(), vocabulary));
    let constants = constants(unknown, vocabulary);
    let sum = |left: &Term, right: &Term| left.arithmetic(Arithmetic::Add, right);
    let mut found = Vec::new();
    // That a call has returned can say something of its arguments.
    for (index, own) in
        others.iter().enumerate().filter(|_| formals.is_postcondition() && vocabulary.is_broad)
    {
        for other in others[index + 1..].iter().chain(&constants[..1]) {
            found.extend(
                [Less, LessEqual, Greater, GreaterEqual]
                    .map(|comparison| own.compare(comparison, other)),
            );
        }
    }
    for (index, own) in described.iter().enumerate() {
        let is_size = !matches!(*own.kind, TermKind::Var(_) | TermKind::Field(..));
        for other in described[index + 1..].iter().chain(&others).chain(&constants) {
            found.extend(
                [Less, LessEqual, Greater, GreaterEqual]
                    .map(|comparison| own.compare(comparison, other)),
            );
            if vocabulary.is_broad && !(is_size && matches!(*other.kind, TermKind::Literal(_))) {
                found.push(own.compare(LessEqual, &sum(other, &Term::int(1))));
                found.push(sum(own, &Term::int(1)).compare(GreaterEqual, other));
            }
        }
        for (position, first) in others.iter().enumerate() {
            for second in &others[position + 1..] {
                if formals.is_postcondition() && (is_size || vocabulary.is_broad) {
                    found.extend(
                        [LessEqual, GreaterEqual]
                            .map(|comparison| own.compare(comparison, &sum(first, second))),
                    );
                }
                if !is_size && vocabulary.is_broad {
                    found.push(own.compare(LessEqual, &first.arithmetic(Arithmetic::Max, second)));
                    found.push(
                        own.compare(GreaterEqual, &first.arithmetic(Arithmetic::Min, second)),
                    );
                }
            }
        }
        for sibling in described[index + 1..].iter().filter(|_| vocabulary.is_broad) {
            let total = sum(own, sibling);
            found.extend(others.iter().map(|other| total.compare(LessEqual, other)));
            if formals.is_postcondition() && others.len() > 1 {
                found.extend(
                    others
                        .iter()
                        .cloned()
                        .reduce(|left, right| sum(&left, &right))
                        .map(|all| total.compare(LessEqual, &all)),
                );
            }
        }
        if !formals.is_postcondition() {
            // A count of some of the steps so far, and of those to come, is at most their number.
            let pairs = described
                .iter()
                .filter(|other| *other != own)
                .flat_map(|step| others.iter().map(move |first| (step, first)));
            found.extend(
                pairs.take(8).map(|(step, first)| sum(own, first).compare(LessEqual, step)),
            );
        }
    }
    found
}

/// Those of the goals, and those that the code compares with.
fn constants(unknown: &Unknown, vocabulary: &Vocabulary) -> Vec<Term> {
    let mut found = vocabulary.constants.clone();
    for condition in &unknown.conditions {
        Node::Term(condition).any(&mut |node| {
            if let Node::Term(term) = node
                && let TermKind::Literal(Literal::Int(value)) = *term.kind
                && !found.contains(&value)
            {
                found.push(value);
            }
            found.len() >= MOST_CONSTANTS
        });
    }
    found.into_iter().map(Term::int).collect()
}
