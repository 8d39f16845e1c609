//! The names of bound variables, chosen so that no substitution can capture one.
//!
//! Terms are locally nameless. Bound variables have a range of ids to themselves, and a binder takes
//! the first ids that are above all such ids in its scope. So its name follows from the shape of the
//! term, and is never that of a free variable. To work under a binder, [`Substitution`] *opens* it
//! with a name that nothing else has, and then *closes* it again.

use std::cell::Cell;

use super::{
    Binder, Name, Node, Refined, Relation, RelationKind, Spec, Substitution, Term, TermKind,
};

const FIRST_BOUND: u32 = 1 << 28;
const FIRST_OPENED: u32 = 1 << 29;
/// No more than this many binders are open at once, so their names can be used in rotation.
const OPENED_NAMES: u32 = 1 << 28;

thread_local! {
    static OPENED: Cell<u32> = const { Cell::new(0) };
}

impl Name {
    /// Whether it belongs to a quantifier or a primitive relation that a substitution has passed,
    /// or is passing, through.
    pub fn is_bound(&self) -> bool {
        (FIRST_BOUND..FIRST_OPENED + OPENED_NAMES).contains(&self.id)
    }

    pub(super) fn opened(&self) -> Name {
        let number = OPENED.replace((OPENED.get() + 1) % OPENED_NAMES);
        Name { id: FIRST_OPENED + number, text: self.text.clone() }
    }
}

/// The first id that a binder around this scope can take.
pub(super) fn first_unused(scope: Node) -> u32 {
    let mut first = FIRST_BOUND;
    let mut note = |name: &Name| {
        if name.id < FIRST_OPENED {
            first = first.max(name.id + 1);
        }
    };
    scope.any(&mut |node| {
        match node {
            Node::Term(term) => match &*term.kind {
                TermKind::Var(name) => note(name),
                TermKind::Quantified { vars, .. } | TermKind::Witnessed { vars, .. } => {
                    vars.iter().for_each(|(name, _)| note(name))
                }
                _ => {}
            },
            Node::Relation(relation) => {
                if let RelationKind::Lambda { param, .. } = &*relation.kind {
                    note(param);
                }
            }
            Node::Set(_) => {}
        }
        false
    });
    first
}

impl Spec {
    /// Whether the two differ at most in the names that they bind.
    pub fn is_same_as(&self, other: &Spec) -> bool {
        let mut pairs = Vec::new();
        if (self.trust, &self.ty) != (other.trust, &other.ty)
            || self.relation_vars.len() != other.relation_vars.len()
            || !pair_names(&self.refined, &other.refined, &mut pairs)
        {
            return false;
        }
        let mut renaming = Substitution::default();
        for (ours, theirs) in self.relation_vars.iter().zip(&other.relation_vars) {
            let Relation { kind, domain, row } = ours;
            match &**kind {
                RelationKind::Variable(name) if (domain, row) == (&theirs.domain, &theirs.row) => {
                    renaming.relations.insert(name.clone(), theirs.clone());
                }
                _ => return false,
            }
        }
        let mut rename = |term: Term| match &*term.kind {
            TermKind::Var(name) => match pairs.iter().find(|(ours, _)| *ours == name) {
                Some((_, theirs)) => Term::var((*theirs).clone(), term.ty),
                None => term,
            },
            _ => term,
        };
        let mut conditions = self.refined.conjuncts().into_iter().zip(other.refined.conjuncts());
        conditions.all(|(ours, theirs)| {
            renaming.term_with(&ours.formula, &mut rename)
                == Substitution::default().term(&theirs.formula)
        })
    }
}

type Pairs<'a> = Vec<(&'a Name, &'a Name)>;

/// Says whether the types have one shape, and lists the names that they bind at the same places.
fn pair_names<'a>(ours: &'a Refined, theirs: &'a Refined, pairs: &mut Pairs<'a>) -> bool {
    match (ours, theirs) {
        (
            Refined::Base { binder, conjuncts },
            Refined::Base { binder: their_binder, conjuncts: their_conjuncts },
        ) => conjuncts.len() == their_conjuncts.len() && pair_binders(binder, their_binder, pairs),
        (Refined::Tuple(ours), Refined::Tuple(theirs)) => {
            ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(ours, theirs)| pair_names(ours, theirs, pairs))
        }
        (
            Refined::Function { name, param, result },
            Refined::Function { name: their_name, param: their_param, result: their_result },
        ) => {
            pairs.extend(name.iter().zip(their_name));
            name.is_some() == their_name.is_some()
                && pair_names(param, their_param, pairs)
                && pair_names(result, their_result, pairs)
        }
        _ => false,
    }
}

fn pair_binders<'a>(ours: &'a Binder, theirs: &'a Binder, pairs: &mut Pairs<'a>) -> bool {
    match (ours, theirs) {
        (Binder::Name(ours), Binder::Name(theirs)) => {
            pairs.push((ours, theirs));
            true
        }
        (Binder::Tuple(ours), Binder::Tuple(theirs)) => {
            ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(ours, theirs)| pair_binders(ours, theirs, pairs))
        }
        _ => false,
    }
}
