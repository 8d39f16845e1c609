//! A formula for each unknown, and the facts that result.

use catalyst_specs::logic::{Node, Substitution, Term, TermKind};
use catalyst_typecheck::{Clause, Constraints, Context, Head, Unknown, UnknownId, UnknownKind};
use rustc_hash::FxHashMap;

use crate::strongest::strongest;

/// An unknown that it lacks promises nothing: a guard is false, and any other is true.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub(crate) conjuncts: FxHashMap<UnknownId, Vec<Term>>,
    /// The conjuncts, with the survivors that they imply.
    survivors: FxHashMap<UnknownId, Vec<Term>>,
    pub(crate) ignored: Vec<String>,
}

impl Solution {
    /// What was found for the unknown, over its formals.
    pub fn conjuncts(&self, unknown: UnknownId) -> Option<&[Term]> {
        self.conjuncts.get(&unknown).map(Vec::as_slice)
    }

    /// The same solution, with the weaker formulas that were left out of it.
    pub fn in_full(self) -> Solution {
        Solution { conjuncts: self.survivors.clone(), ..self }
    }

    pub(crate) fn set(&mut self, unknown: UnknownId, survivors: Vec<Term>) {
        if self.survivors.get(&unknown) != Some(&survivors) {
            self.conjuncts.insert(unknown, strongest(&survivors));
            self.survivors.insert(unknown, survivors);
        }
    }

    pub(crate) fn survivors(&self, unknown: UnknownId) -> &[Term] {
        self.survivors.get(&unknown).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn forget(&mut self, unknown: UnknownId) {
        self.conjuncts.remove(&unknown);
        self.survivors.remove(&unknown);
    }

    /// Why some proposals of the user's rules were not tried.
    pub fn ignored(&self) -> &[String] {
        &self.ignored
    }

    pub fn facts(&self, constraints: &Constraints, context: Context) -> Vec<Term> {
        let facts = constraints.facts_at(context).into_iter();
        let filled = facts.map(|fact| {
            if fact.unknowns.is_empty() {
                fact.formula.clone()
            } else {
                self.fill(constraints, &fact.formula)
            }
        });
        filled.filter(|formula| formula.as_bool() != Some(true)).collect()
    }

    /// Replaces each unknown in the formula.
    pub fn fill(&self, constraints: &Constraints, formula: &Term) -> Term {
        Substitution::default().term_with(formula, &mut |term| match (
            UnknownId::recognise(&term),
            &*term.kind,
        ) {
            (Some((id, args)), _) => match self.conjuncts(id) {
                Some(conjuncts) => actuals(constraints.unknown(id), args)
                    .term(&Term::all(conjuncts.iter().cloned())),
                None => Term::bool(constraints.unknown(id).kind != UnknownKind::Guard),
            },
            (_, TermKind::And(parts)) => Term::all(parts.iter().cloned()),
            (_, TermKind::Or(parts)) => Term::any(parts.iter().cloned()),
            (_, TermKind::Implies(left, right)) => left.implies(right.clone()),
            _ => term,
        })
    }

    /// What the clause demands of this solution.
    pub(crate) fn goals(&self, constraints: &Constraints, clause: &Clause) -> Vec<Term> {
        match (&clause.head, self.conjuncts(clause.unknown)) {
            (Head::Holds(args), Some(conjuncts)) => {
                let actuals = actuals(constraints.unknown(clause.unknown), args);
                conjuncts.iter().map(|conjunct| actuals.term(conjunct)).collect()
            }
            (Head::Requires(goals), Some(conjuncts))
                if conjuncts.iter().all(|part| part.as_bool() != Some(false)) =>
            {
                goals.clone()
            }
            _ => Vec::new(),
        }
    }
}

pub(crate) fn actuals(unknown: &Unknown, args: &[Term]) -> Substitution {
    assert_eq!(unknown.formals.len(), args.len(), "an unknown gets one argument for each formal");
    let terms = unknown
        .formals
        .iter()
        .map(|formal| formal.name().clone())
        .zip(args.iter().cloned())
        .collect();
    Substitution { terms, ..Substitution::default() }
}

/// Whether the formula mentions no variable but the unknown's formals. Any other may stand for
/// different values where the unknown is proved and where it is assumed.
pub(crate) fn is_closed(formula: &Term, unknown: &Unknown) -> bool {
    let mut bound: Vec<u32> = unknown.formals.iter().map(|formal| formal.name().id).collect();
    !has_free_variable(Node::Term(formula), &mut bound)
}

fn has_free_variable(node: Node, bound: &mut Vec<u32>) -> bool {
    let outside = bound.len();
    match node {
        Node::Term(term) => match &*term.kind {
            TermKind::Var(name) => return !bound.contains(&name.id),
            TermKind::Captured(_) | TermKind::Witnessed { .. } => return true,
            TermKind::Quantified { vars, set, .. } => {
                if has_free_variable(Node::Set(set), bound) {
                    return true;
                }
                bound.extend(vars.iter().map(|(name, _)| name.id));
            }
            _ if UnknownId::recognise(term).is_some() => return true,
            _ => {}
        },
        Node::Relation(relation) => {
            if let catalyst_specs::logic::RelationKind::Lambda { param, .. } = &*relation.kind {
                bound.push(param.id);
            }
        }
        Node::Set(_) => {}
    }
    let found = node.children().into_iter().any(|child| has_free_variable(child, bound));
    bound.truncate(outside);
    found
}
