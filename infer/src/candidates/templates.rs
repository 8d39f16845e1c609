//! Candidates made from the goals, by putting formals in place of their values.

use catalyst_frontend::core::{Type, TypeId, TypeMap};
use catalyst_specs::logic::{
    Comparison, Name, Quantifier, RelationKind, Set, SetKind, Substitution, Term, TermKind,
};

use super::Formals;
use crate::vocabulary::Vocabulary;

const MOST_HOLES: usize = 5;
const MOST_INSTANCES: usize = 24;
const MOST_TEMPLATES: usize = 32;

/// The conjuncts of the goals, about at least one described value.
pub(super) fn instances(formals: &Formals, vocabulary: &Vocabulary) -> Vec<Term> {
    let all = [&formals.described[..], &formals.given, &formals.initial].concat();
    let mut parts = Vec::new();
    vocabulary.templates.iter().for_each(|template| split(template, &mut parts));
    let mut found = fill_each(&parts, &all, formals.described.len());
    if formals.is_postcondition() {
        found.extend(fill_each(&parts, &formals.given, formals.given.len()));
    }
    found.extend(formals.described.iter().flat_map(|term| of_members(&parts, term, vocabulary)));
    found.extend(
        formals.described.iter().flat_map(|term| vocabulary.measures_of(term, TypeId::BOOL)),
    );
    found
}

/// What the goals say of one structure, said of each that a collection holds.
fn of_members(parts: &[Term], collection: &Term, vocabulary: &Vocabulary) -> Vec<Term> {
    let mut found = Vec::new();
    for relation in vocabulary.relations_on(&collection.ty) {
        let (RelationKind::Defined(id, _), Type::Con(..)) = (&*relation.kind, &relation.row) else {
            continue;
        };
        if vocabulary.specs.relation(*id).body.is_bag || !vocabulary.is_structure(&relation.row) {
            continue;
        }
        let (name, row) = (Name { id: u32::MAX - 2, text: "m".into() }, relation.row.clone());
        let set = Set::new(SetKind::Apply(relation, collection.clone()), row.clone(), false);
        let bodies = fill_each(parts, &[&Term::var(name.clone(), row.clone())], 1);
        found.extend(bodies.into_iter().map(|body| {
            let (vars, set) = (vec![(name.clone(), row.clone())], set.clone());
            Term::formula(TermKind::Quantified { quantifier: Quantifier::Forall, vars, set, body })
        }));
    }
    found
}

/// The tests inside the goals, about these values.
pub(super) fn tests(terms: &[&Term], vocabulary: &Vocabulary) -> Vec<Term> {
    let mut atoms = Vec::new();
    vocabulary.templates.iter().for_each(|template| atoms_of(template, &mut atoms));
    atoms.retain(|atom| !matches!(*atom.kind, TermKind::Var(_)));
    fill_each(&atoms, terms, terms.len())
}

/// The parts of a formula that have no connective of their own.
pub(super) fn atoms_of(formula: &Term, atoms: &mut Vec<Term>) {
    match &*formula.kind {
        TermKind::And(parts) | TermKind::Or(parts) => {
            parts.iter().for_each(|part| atoms_of(part, atoms))
        }
        TermKind::Not(inner) => atoms_of(inner, atoms),
        TermKind::If(test, yes, no) => {
            [test, yes, no].into_iter().for_each(|part| atoms_of(part, atoms))
        }
        TermKind::Implies(left, right) => {
            [left, right].into_iter().for_each(|part| atoms_of(part, atoms))
        }
        TermKind::Compare(Comparison::Equal, left, right) if left.ty.is(TypeId::BOOL) => {
            [left, right].into_iter().for_each(|part| atoms_of(part, atoms));
        }
        TermKind::Literal(_) => {}
        _ if !atoms.contains(formula) => atoms.push(formula.clone()),
        _ => {}
    }
}

/// Splits conjunctions, also inside predicates and under `forall`.
fn split(formula: &Term, parts: &mut Vec<Term>) {
    match &*formula.kind {
        TermKind::And(conjuncts) => conjuncts.iter().for_each(|conjunct| split(conjunct, parts)),
        TermKind::Predicate { body, .. } if matches!(*body.kind, TermKind::And(_)) => {
            split(body, parts)
        }
        TermKind::Quantified { quantifier: Quantifier::Forall, vars, set, body } => {
            let mut inner = Vec::new();
            split(body, &mut inner);
            let rebuilt = |body: Term| TermKind::Quantified {
                quantifier: Quantifier::Forall,
                vars: vars.clone(),
                set: set.clone(),
                body,
            };
            parts.extend(inner.into_iter().map(rebuilt).map(Term::formula));
        }
        _ => parts.push(formula.clone()),
    }
}

/// Fills each template in each way that uses one of the first `required` terms.
fn fill_each(templates: &[Term], terms: &[&Term], required: usize) -> Vec<Term> {
    let mut shapes: Vec<(Term, Vec<Term>)> = Vec::new();
    for shape in templates.iter().filter_map(with_holes) {
        if !shapes.contains(&shape) && shapes.len() < MOST_TEMPLATES {
            shapes.push(shape);
        }
    }
    let mut found = Vec::new();
    for (template, holes) in &shapes {
        let mut filling = Filling { holes, terms, required, chosen: Vec::new(), found: Vec::new() };
        filling.extend(&TypeMap::default());
        found.extend(filling.found.iter().map(|substitution| substitution.term(template)));
    }
    found
}

/// The formula with a variable for each value of the program, and those variables.
fn with_holes(formula: &Term) -> Option<(Term, Vec<Term>)> {
    let mut values: Vec<Term> = Vec::new();
    let hole = |index: usize, value: &Term| {
        Term::var(Name { id: u32::MAX / 2 + index as u32, text: "hole".into() }, value.ty.clone())
    };
    let template = Substitution::default().term_with(formula, &mut |term| {
        let is_value = match &*term.kind {
            TermKind::Var(name) => !name.is_bound(),
            TermKind::Captured(_) => true,
            _ => false,
        };
        if !is_value {
            return term;
        }
        let index = values.iter().position(|known| *known == term).unwrap_or_else(|| {
            values.push(term.clone());
            values.len() - 1
        });
        hole(index, &term)
    });
    let holes: Vec<Term> =
        values.iter().enumerate().map(|(index, value)| hole(index, value)).collect();
    (1..=MOST_HOLES).contains(&holes.len()).then_some((template, holes))
}

struct Filling<'f> {
    holes: &'f [Term],
    terms: &'f [&'f Term],
    required: usize,
    /// For each hole so far, the position of its term. No term fills two.
    chosen: Vec<usize>,
    found: Vec<Substitution>,
}

impl Filling<'_> {
    fn extend(&mut self, types: &TypeMap) {
        let Some(hole) = self.holes.get(self.chosen.len()) else {
            if self.chosen.iter().any(|position| *position < self.required) {
                let names = self.holes.iter().filter_map(|hole| match &*hole.kind {
                    TermKind::Var(name) => Some(name.clone()),
                    _ => None,
                });
                let terms = names
                    .zip(self.chosen.iter().map(|position| self.terms[*position].clone()))
                    .collect();
                self.found.push(Substitution {
                    terms,
                    types: types.clone(),
                    ..Substitution::default()
                });
            }
            return;
        };
        for (position, term) in self.terms.iter().enumerate() {
            let mut types = types.clone();
            // A hole of any type would take anything, so it takes only its own.
            let fits = hole.ty == term.ty || !matches!(hole.ty, Type::Var(_));
            if fits
                && self.found.len() < MOST_INSTANCES
                && !self.chosen.contains(&position)
                && hole.ty.matches(&term.ty, &mut types)
            {
                self.chosen.push(position);
                self.extend(&types);
                self.chosen.pop();
            }
        }
    }
}
