//! Candidates about booleans and options, and about the tests that the code makes.

use catalyst_frontend::core::{ConstructorId, Type, TypeId};
use catalyst_specs::logic::{Term, TermKind};
use catalyst_typecheck::Unknown;

use super::{Formals, sets, templates};
use crate::solution::is_closed;
use crate::vocabulary::Vocabulary;

const MOST_TESTS: usize = 24;

/// For each boolean or option, the formula that it is true or has a content.
pub(super) fn flags(terms: &[&Term]) -> Vec<Term> {
    let flag = |term: &&Term| match &term.ty {
        ty if ty.is(TypeId::BOOL) => Some((*term).clone()),
        ty if ty.is(TypeId::OPTION) => Some(term.built_by(ConstructorId::SOME)),
        _ => None,
    };
    terms.iter().filter_map(flag).collect()
}

/// The code's own tests, where they are about the formals.
pub(super) fn conditions(unknown: &Unknown) -> Vec<Term> {
    let mut atoms = Vec::new();
    unknown.conditions.iter().for_each(|condition| templates::atoms_of(condition, &mut atoms));
    atoms.retain(|atom| is_closed(atom, unknown));
    atoms
}

pub(super) fn candidates(
    formals: &Formals,
    unknown: &Unknown,
    vocabulary: &Vocabulary,
) -> Vec<Term> {
    let (own, others) = (flags(&formals.described), formals.others());
    let conditions = conditions(unknown);
    let mut found: Vec<Term> = own
        .iter()
        .chain(conditions.iter().filter(|_| !formals.is_postcondition()))
        .flat_map(both_ways)
        .collect();
    for term in &formals.described {
        found.extend(
            others
                .iter()
                .filter(|other| other.ty == term.ty && !term.ty.is(TypeId::INT))
                .map(|other| term.equals(other)),
        );
        if term.ty.is(TypeId::LIST) {
            let is_empty = term.built_by(ConstructorId::NIL);
            let inputs = others
                .iter()
                .filter(|other| other.ty.is(TypeId::LIST) && formals.is_postcondition());
            found.extend(inputs.map(|other| is_empty.implies(other.built_by(ConstructorId::NIL))));
            found.extend(both_ways(&is_empty));
            // A helper that stops at the last element meets an empty list only in its first call.
            let siblings = formals.described.iter().filter(|_| !formals.is_postcondition());
            let at_start = siblings.filter(|other| *other != term).filter_map(|one| is_blank(one));
            found.extend(at_start.map(|blank| is_empty.implies(blank)));
        }
    }
    if own.is_empty() && !formals.is_postcondition() {
        return found;
    }
    let about = if formals.is_postcondition() {
        others.clone()
    } else {
        [&formals.described[..], &others].concat()
    };
    let mut tests = templates::tests(&about, vocabulary);
    tests.truncate(MOST_TESTS);
    if vocabulary.is_broad {
        tests.extend(about_prefixed_lists(&about, vocabulary));
        // That a call has returned can decide a test of its arguments.
        found.extend(tests.iter().flat_map(both_ways));
    }
    if vocabulary.is_broad && formals.is_postcondition() {
        tests.extend(sets::tests(&about, vocabulary));
    }
    let earlier = flags(&others);
    let of_results = if formals.is_postcondition() {
        templates::instances(formals, vocabulary)
    } else {
        Vec::new()
    };
    for flag in own.iter().flat_map(both_ways) {
        for test in tests.iter().chain(&conditions).chain(&earlier).flat_map(both_ways) {
            found.push(flag.implies(test.clone()));
            // An accumulated flag: `found || ..` and `ok && ..`.
            found.extend(
                earlier
                    .iter()
                    .flat_map(both_ways)
                    .map(|before| flag.implies(Term::any([before, test.clone()]))),
            );
            if !formals.is_postcondition() {
                // A search: unless it has been found, it is still ahead if it ever was.
                found.extend(
                    tests.iter().take(6).map(|other| {
                        Term::all([flag.clone(), test.clone()]).implies(other.clone())
                    }),
                );
            }
        }
        found.extend(of_results.iter().take(MOST_TESTS).map(|fact| flag.implies(fact.clone())));
    }
    found
}

/// A helper often carries the last element that it saw: the goals' tests of `x :: l`.
fn about_prefixed_lists(terms: &[&Term], vocabulary: &Vocabulary) -> Vec<Term> {
    let pairs = terms.iter().flat_map(|head| terms.iter().map(move |tail| (*head, *tail)));
    let fitting = pairs.filter(
        |(head, tail)| matches!(&tail.ty, Type::Con(TypeId::LIST, args) if args[0] == head.ty),
    );
    let lists = fitting.take(2).map(|(head, tail)| {
        Term::new(
            TermKind::Construct(ConstructorId::CONS, vec![head.clone(), tail.clone()]),
            tail.ty.clone(),
        )
    });
    lists.flat_map(|list| templates::tests(&[&list], vocabulary)).collect()
}

/// That it has the value from which an accumulator of its type usually starts.
fn is_blank(term: &Term) -> Option<Term> {
    match &term.ty {
        ty if ty.is(TypeId::LIST) => Some(term.built_by(ConstructorId::NIL)),
        ty if ty.is(TypeId::INT) => Some(term.equals(&Term::int(0))),
        _ => flags(&[term]).pop().map(|flag| flag.negated()),
    }
}

fn both_ways(formula: &Term) -> [Term; 2] {
    [formula.clone(), formula.negated()]
}
