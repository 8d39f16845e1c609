//! The formulas that an unknown may be made of.

mod cases;
mod numbers;
mod sets;
mod templates;

use catalyst_specs::logic::{Term, TermKind};
use catalyst_typecheck::{Role, Unknown, UnknownKind};
use rustc_hash::FxHashSet;

pub(crate) use self::numbers::hulls;
use crate::solution::is_closed;
use crate::vocabulary::Vocabulary;

/// The fields of records that one unknown may speak of, for each role.
const MOST_FIELDS: usize = 6;

/// How many candidates to try. Most proofs need only a few, and the search is far quicker with those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breadth {
    Likely,
    All,
}

/// An equation between sets is found in two stages, since there are too many unions to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Which sets each relation of pairs includes.
    LowerBounds,
    /// Whether it is their union, and everything else.
    Everything,
}

/// An unknown's formals, by the part that they play in candidates.
struct Formals<'u> {
    kind: UnknownKind,
    /// What the unknown describes: the results in a postcondition, and otherwise what changes.
    described: Vec<&'u Term>,
    /// What they are described by.
    given: Vec<&'u Term>,
    /// The first values of what changes, and the parameters of the enclosing definition.
    initial: Vec<&'u Term>,
}

/// `found` is the result of the earlier stage.
pub(crate) fn formulas(
    unknown: &Unknown,
    vocabulary: &Vocabulary,
    stage: Stage,
    found: &[Term],
) -> Vec<Term> {
    let values = values(unknown, vocabulary);
    let formals = Formals::of(unknown.kind, &values);
    let mut all = vec![Term::bool(false)];
    if stage == Stage::LowerBounds {
        all.extend(sets::lower_bounds(&formals, vocabulary));
    } else {
        all.extend(sets::candidates(&formals, vocabulary, found));
        all.extend(numbers::inequalities(&formals, unknown, vocabulary));
        all.extend(templates::instances(&formals, vocabulary));
        if vocabulary.is_broad || !cases::flags(&formals.described).is_empty() {
            all.extend(cases::candidates(&formals, unknown, vocabulary));
        }
    }
    let mut seen = FxHashSet::default();
    all.retain(|formula| {
        formula.as_bool() != Some(true)
            && is_closed(formula, unknown)
            && seen.insert(formula.clone())
    });
    all
}

/// The formals that are not functions, and after them the fields of those that are records.
fn values(unknown: &Unknown, vocabulary: &Vocabulary) -> Vec<(Role, Term)> {
    let data = unknown.formals.iter().filter(|formal| formal.term.ty.as_arrow().is_none());
    let mut all: Vec<_> = data.map(|formal| (formal.role, formal.term.clone())).collect();
    let (formals, mut next) = (all.len(), 0);
    while let Some((role, term)) = all.get(next).cloned() {
        let taken = all[formals..].iter().filter(|(own, _)| *own == role).count();
        let fields = vocabulary.fields_of(&term).into_iter().take(MOST_FIELDS - taken);
        all.extend(fields.map(|field| (role, field)));
        next += 1;
    }
    all
}

impl<'u> Formals<'u> {
    fn of(kind: UnknownKind, values: &'u [(Role, Term)]) -> Self {
        let with = |roles: &[Role]| -> Vec<&'u Term> {
            let playing =
                roles.iter().flat_map(|role| values.iter().filter(move |(own, _)| own == role));
            let mut terms: Vec<&Term> = playing.map(|(_, term)| term).collect();
            terms.sort_by_key(|term| matches!(*term.kind, TermKind::Field(..)));
            terms
        };
        let (described, given) = match kind {
            UnknownKind::Postcondition(_) | UnknownKind::Continuation => {
                (with(&[Role::Output]), with(&[Role::Input, Role::Static, Role::Fixed]))
            }
            _ => (with(&[Role::Input]), with(&[Role::Static, Role::Fixed])),
        };
        Formals { kind, described, given, initial: with(&[Role::Initial]) }
    }

    fn is_postcondition(&self) -> bool {
        matches!(self.kind, UnknownKind::Postcondition(_) | UnknownKind::Continuation)
    }

    /// What to relate the described values to. A postcondition needs no initial value: the first
    /// call's arguments are those.
    fn others(&self) -> Vec<&'u Term> {
        if self.is_postcondition() {
            self.given.clone()
        } else {
            [&self.initial[..], &self.given].concat()
        }
    }
}
