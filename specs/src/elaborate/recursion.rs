//! The check that recursion is structural. Without it `R(l) = {x} - R(l)` would prove anything.
//!
//! A use of a definition that is still open must be on a part of the subject. The part may be the
//! whole, as long as such uses form no cycle.

use catalyst_frontend::core::{ConstructorId, Type, TypeKind};
use catalyst_syntax::{Diagnostic, Span};

use super::context::Context;
use super::definitions::{Id, Open};
use super::{Failure, Meaning, Result};
use crate::codes;
use crate::logic::{MeasureId, Name, Node, Relation, RelationKind, Set, SetKind, Term, TermKind};
use crate::syntax::ast::Word;

pub struct Recursion {
    /// The index in `open` of the definition being read.
    pub position: usize,
    pub subject: Name,
    /// The parts whose constructor is known in this case. A field of any other is unspecified, and
    /// so may be the subject itself.
    pub matched: Vec<(Term, ConstructorId)>,
    /// The quantified variables that range over parts, and whether over proper ones.
    pub members: Vec<(Name, bool)>,
}

impl Context<'_, '_> {
    pub fn open_meaning(&mut self, position: usize, word: &Word) -> Result<Meaning> {
        let Some(recursion) = &self.recursion else { return Err(through_abbreviation(word)) };
        let earliest = self.all.open[position].earliest;
        let own = &mut self.all.open[recursion.position].earliest;
        *own = earliest.min(*own);
        Ok(self.all.open[position].meaning.clone())
    }

    pub fn check_measure_use(&mut self, id: MeasureId, value: &Term, span: Span) -> Result<()> {
        let callee = self.position_of(Id::Measure(id));
        self.check_use(callee.into_iter().collect(), self.part(value), span)
    }

    pub fn check_relation_use(
        &mut self,
        relation: &Relation,
        value: &Term,
        span: Span,
    ) -> Result<()> {
        let Some(recursion) = &self.recursion else { return Ok(()) };
        let (position, mut callees) = (recursion.position, Vec::new());
        let mut has_param = false;
        Node::Relation(relation).any(&mut |node| {
            match node {
                Node::Relation(inner) => match *inner.kind {
                    RelationKind::Defined(id, _) => {
                        callees.extend(self.position_of(Id::Relation(id)))
                    }
                    RelationKind::Variable(_) => has_param = true,
                    _ => {}
                },
                Node::Term(_) | Node::Set(_) => {}
            }
            false
        });
        let part = self.part(value);
        let is_param = |inner: &Relation| matches!(*inner.kind, RelationKind::Variable(_));
        if has_param && !(part.is_some() && self.hands_parts_to(relation, &is_param, true)) {
            self.all.open[position].is_descending = false;
        }
        let is_open = |inner: &Relation| matches!(*inner.kind, RelationKind::Defined(id, _) if self.position_of(Id::Relation(id)).is_some());
        let part = part.filter(|_| self.hands_parts_to(relation, &is_open, false));
        self.check_use(callees, part, span)
    }

    /// Notes that a quantifier's variables are parts of the subject, if its set shows that.
    pub fn note_members(&mut self, set: &Set, vars: &[(Name, Type)]) {
        if let SetKind::Apply(relation, value) = &*set.kind
            && let RelationKind::Defined(id, args) = &*relation.kind
            && matches!(&args[..], [only] if *only.kind == RelationKind::Identity)
            && matches!(self.all.specs.relation(*id).bind_columns.as_deref(), Some([(true, _)]))
            && let Some(is_proper) = self.part(value)
            && let Some(recursion) = &mut self.recursion
        {
            recursion.members.extend(vars.iter().map(|(name, _)| (name.clone(), is_proper)));
        }
    }

    pub fn is_matched(&self, value: &Term, id: ConstructorId) -> bool {
        let matched = self.recursion.iter().flat_map(|recursion| &recursion.matched);
        matched.into_iter().any(|(part, known)| *known == id && is_same_path(part, value))
    }

    /// Whether a value is a proper part of the subject, if it is a part at all.
    fn part(&self, value: &Term) -> Option<bool> {
        let recursion = self.recursion.as_ref()?;
        match &*value.kind {
            TermKind::Var(name) if *name == recursion.subject => Some(false),
            TermKind::Var(name) => recursion.members.iter().find(|m| m.0 == *name).map(|m| m.1),
            TermKind::Project(whole, _) => self.part(whole).map(|_| true),
            TermKind::Field(whole, id, _) => {
                let owner = self.all.program.type_def(self.all.program.constructor(*id).owner);
                let is_only = matches!(&owner.kind, TypeKind::Data(all) if all.len() == 1);
                self.part(whole).filter(|_| is_only || self.is_matched(whole, *id)).map(|_| true)
            }
            _ => None,
        }
    }

    /// Whether each target among the relation's arguments is applied only to parts of the value
    /// that the relation is applied to. An open relation may be assumed to, by induction, when the
    /// targets are its own parameters.
    fn hands_parts_to(
        &self,
        relation: &Relation,
        is_target: &dyn Fn(&Relation) -> bool,
        trusts_open: bool,
    ) -> bool {
        let RelationKind::Defined(id, args) = &*relation.kind else { return true };
        let descends = self.all.descending.contains(id)
            || (trusts_open && self.position_of(Id::Relation(*id)).is_some());
        args.iter().all(|arg| {
            let mut has_target = |node| matches!(node, Node::Relation(inner) if is_target(inner));
            !Node::Relation(arg).any(&mut has_target)
                || (descends && self.hands_parts_to(arg, is_target, trusts_open))
        })
    }

    fn check_use(&mut self, callees: Vec<usize>, part: Option<bool>, span: Span) -> Result<()> {
        let (Some(recursion), Some(&first)) = (&self.recursion, callees.first()) else {
            return Ok(());
        };
        let error = not_structural(&self.all.open[first], &self.quote(span), span);
        let on_whole = &mut self.all.open[recursion.position].on_whole;
        match part {
            Some(true) => {}
            Some(false) => {
                on_whole.extend(callees.into_iter().map(|callee| (callee, error.clone())))
            }
            None => return Err(error.into()),
        }
        Ok(())
    }

    fn position_of(&self, id: Id) -> Option<usize> {
        self.all.open.iter().position(|open| open.id == id)
    }
}

/// Refuses a cycle of uses on the whole subject. The group starts at the index `first` of `open`.
pub fn check_cycles(group: &[Open], first: usize) -> Result<()> {
    let mut ends = vec![false; group.len()];
    let pending = |ends: &[bool], index: usize| {
        group[index].on_whole.iter().find(|(callee, _)| !ends[callee - first])
    };
    while let Some(next) = (0..group.len()).find(|&at| !ends[at] && pending(&ends, at).is_none()) {
        ends[next] = true;
    }
    match (0..group.len()).find_map(|index| pending(&ends, index)) {
        Some((_, error)) => Err(error.clone().into()),
        None => Ok(()),
    }
}

pub fn through_abbreviation(word: &Word) -> Failure {
    let message =
        format!("`{}` is recursive through a predicate or another abbreviation", word.text);
    Diagnostic::error(codes::RECURSION, word.span, message)
        .with_note("only a relation, a bag or a measure, defined by cases, can be recursive")
        .into()
}

fn not_structural(callee: &Open, written: &str, span: Span) -> Diagnostic {
    let name = &callee.name;
    let message = format!("`{name}` is recursive in {written}, on no smaller part of its value");
    Diagnostic::error(codes::RECURSION, span, message)
        .with_note("recursion must be on a variable that the case's pattern binds within the value")
}

/// Ignores types, which may be solved to different depths.
fn is_same_path(a: &Term, b: &Term) -> bool {
    match (&*a.kind, &*b.kind) {
        (TermKind::Var(a), TermKind::Var(b)) => a == b,
        (TermKind::Project(a, i), TermKind::Project(b, j)) => i == j && is_same_path(a, b),
        (TermKind::Field(a, c, i), TermKind::Field(b, d, j)) => {
            (c, i) == (d, j) && is_same_path(a, b)
        }
        _ => false,
    }
}
