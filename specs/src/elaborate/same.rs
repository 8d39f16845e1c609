//! Finds that a new relation or measure is one that exists, so that specs which use either agree.
//!
//! Two structural definitions with the same equations are the same function. Equations are compared
//! as text, constructor by constructor, after unfolding and sorting their unions.

use std::hash::BuildHasher;

use catalyst_frontend::core::{ConstructorId, Type, TypeMap};
use rustc_hash::FxBuildHasher;

use super::abbreviations::is_identity;
use super::context::Context;
use super::definitions::Id;
use super::{Meaning, Template};
use crate::logic::{
    Arithmetic, MeasureId, Name, Node, Relation, RelationId, RelationKind, Set, SetKind,
    SetOperator, Specs, Substitution, Term, TermKind,
};

/// Unfolding can double a text at each step.
const STEPS: u32 = 5_000;

impl Context<'_, '_> {
    /// What to use in place of a definition that was just finished, which is then dropped.
    pub fn already_defined(&mut self, id: Id, own: &Meaning) -> Option<Meaning> {
        let known = match (id, own) {
            (Id::Relation(id), Meaning::Relation(own)) => self.same_relation(id, own)?,
            (Id::Measure(id), _) => self.same_measure(id)?,
            _ => return None,
        };
        let specs = &mut self.all.specs;
        match id {
            Id::Relation(id) if id.0 as usize + 1 == specs.relations.len() => {
                specs.relations.pop();
                self.all.descending.remove(&id);
            }
            Id::Measure(id) if id.0 as usize + 1 == specs.measures.len() => {
                drop(specs.measures.pop())
            }
            _ => {}
        }
        Some(known)
    }

    /// The template's relation with these arguments, or `RId`s if there are none.
    pub fn with_arguments(&mut self, template: &Template, args: &[Relation]) -> Option<Relation> {
        let mut substitution = self.opened(Node::Relation(&template.relation), &template.values);
        for (index, param) in template.params.iter().enumerate() {
            let param = substitution.relation(param);
            let arg = args.get(index).cloned().unwrap_or(Relation::identity(param.domain.clone()));
            let RelationKind::Variable(name) = &*param.kind else { return None };
            let unifier = &mut self.all.unifier;
            if !(unifier.unify(&param.domain, &arg.domain) && unifier.unify(&param.row, &arg.row)) {
                return None;
            }
            substitution.relations.insert(name.clone(), arg);
        }
        template.values.is_empty().then(|| substitution.relation(&template.relation))
    }

    fn same_relation(&mut self, id: RelationId, own: &Template) -> Option<Meaning> {
        let def = self.all.specs.relation(id).clone();
        let found = |relation| Some(Meaning::Relation(Template { relation, ..own.clone() }));
        if is_identity(&def.body, &def.subject) {
            return found(Relation::identity(def.domain));
        }
        let ours = self.equations(&own.relation)?;
        let our_hash = FxBuildHasher.hash_one(Some(&ours));
        for index in 0..self.all.settled.len() {
            let Meaning::Relation(other) = &self.all.settled[index] else { continue };
            let RelationKind::Defined(other_id, _) = *other.relation.kind else { continue };
            let other_def = self.all.specs.relation(other_id);
            if matches!((&other_def.domain, &def.domain), (Type::Con(a, _), Type::Con(b, _)) if a != b)
            {
                continue;
            }
            // Most pairs are on one type and have no parameter, so nothing has to be fitted.
            if other.params.is_empty() && other.relation.domain == own.relation.domain {
                if !self.all.equations.contains_key(&other_id) {
                    let hash = FxBuildHasher.hash_one(self.equations(&other.relation));
                    self.all.equations.insert(other_id, hash);
                }
                if self.all.equations[&other_id] != our_hash {
                    continue;
                }
            }
            let is_comparable = other_def.body.is_bag == def.body.is_bag
                && (def.closure_of.is_none() || other_def.closure_of.is_some())
                && (own.params.is_empty() || own.params.len() == other.params.len())
                && other_def.domain.matches(&def.domain, &mut TypeMap::default());
            if is_comparable
                && let Some(candidate) = self.fitted(&other.clone(), own)
                && self.equations(&candidate).as_ref() == Some(&ours)
            {
                return found(candidate);
            }
        }
        None
    }

    /// `other` at the parameters and the types of `own`.
    fn fitted(&mut self, other: &Template, own: &Template) -> Option<Relation> {
        let mark = self.all.unifier.mark();
        let candidate = self.with_arguments(other, &own.params)?;
        let unifier = &mut self.all.unifier;
        let fits = unifier.unify(&candidate.domain, &own.relation.domain)
            && unifier.unify_rows(&candidate.row, &own.relation.row);
        fits.then(|| {
            Substitution { types: unifier.finish(mark), ..Default::default() }.relation(&candidate)
        })
    }

    fn equations(&self, relation: &Relation) -> Option<Vec<String>> {
        self.by_constructor(&relation.domain, |writer| {
            writer.itself = writer.node(Node::Relation(relation));
            let RelationKind::Defined(id, args) = &*relation.kind else { return String::new() };
            let body = writer.unfolded(*id, args);
            writer.node(Node::Set(&body))
        })
    }

    fn same_measure(&self, id: MeasureId) -> Option<Meaning> {
        let own = self.all.specs.measure(id);
        let equations = |id: MeasureId| {
            self.by_constructor(&own.domain, |writer| {
                let measure = self.all.specs.measure(id);
                writer.itself = format!("{id:?}");
                writer.subjects.push(measure.subject.clone());
                writer.node(Node::Term(&measure.body))
            })
        };
        let ours = equations(id)?;
        let is_same = |known: &&Meaning| {
            matches!(known, Meaning::Measure(other)
                if self.all.specs.measure(*other).domain.matches(&own.domain, &mut TypeMap::default())
                    && equations(*other).as_ref() == Some(&ours))
        };
        self.all.settled.iter().find(is_same).cloned()
    }

    fn by_constructor(
        &self,
        ty: &Type,
        write: impl Fn(&mut Writer) -> String,
    ) -> Option<Vec<String>> {
        let constructors = self.all.program.constructors_of(ty).iter().copied().map(Some);
        let text = |constructor| {
            let mut writer = Writer {
                specs: &self.all.specs,
                constructor,
                itself: String::new(),
                subjects: Vec::new(),
                bound: Vec::new(),
                steps: STEPS,
            };
            let text = write(&mut writer);
            (writer.steps > 0).then_some(text)
        };
        let lone = (constructors.len() == 0).then_some(None);
        constructors.chain(lone).map(text).collect()
    }
}

struct Writer<'a> {
    specs: &'a Specs,
    /// What built the subject.
    constructor: Option<ConstructorId>,
    /// How a recursive use would be written, were it not written `self`.
    itself: String,
    /// The names that the subject has in the definitions unfolded so far.
    subjects: Vec<Name>,
    bound: Vec<Name>,
    steps: u32,
}

impl Writer<'_> {
    fn unfolded(&mut self, id: RelationId, args: &[Relation]) -> Set {
        let def = self.specs.relation(id);
        self.subjects.push(def.subject.clone());
        let mut substitution = Substitution::default();
        for (param, arg) in def.params.iter().zip(args) {
            if let RelationKind::Variable(name) = &*param.kind {
                substitution.relations.insert(name.clone(), arg.clone());
            }
        }
        substitution.set(&def.body)
    }

    fn node(&mut self, node: Node) -> String {
        self.steps = self.steps.saturating_sub(1);
        match node {
            _ if self.steps == 0 => String::new(),
            Node::Term(term) => self.term(term),
            // A union of bags adds up what a union of sets has once.
            Node::Set(set) => match &self.union(set)[..] {
                [only] => only.clone(),
                [] => String::new(),
                several => format!("Union{}({})", set.is_bag, several.join("+")),
            },
            Node::Relation(relation) => {
                let text = match &*relation.kind {
                    RelationKind::Defined(id, _) => self.tagged(&format!("{id:?}"), node),
                    RelationKind::Lambda { param, body, .. } => {
                        format!("Lambda({})", self.under([param], Node::Set(body)))
                    }
                    other => format!("{other:?}"),
                };
                if text == self.itself { "self".into() } else { text }
            }
        }
    }

    fn tagged(&mut self, tag: &str, node: Node) -> String {
        let parts: Vec<String> = node.children().into_iter().map(|part| self.node(part)).collect();
        format!("{tag}({})", parts.join(","))
    }

    fn under<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>, body: Node) -> String {
        let outer = self.bound.len();
        self.bound.extend(names.into_iter().cloned());
        let text = self.node(body);
        self.bound.truncate(outer);
        text
    }

    /// The operands of a set's outermost unions.
    fn union(&mut self, set: &Set) -> Vec<String> {
        self.steps = self.steps.saturating_sub(1);
        let operands = match &*set.kind {
            _ if self.steps == 0 => Vec::new(),
            SetKind::Empty => Vec::new(),
            SetKind::Binary(SetOperator::Union, left, right) => vec![left.clone(), right.clone()],
            SetKind::If(test, then, otherwise) => match self.decide(test) {
                Some(holds) => vec![if holds { then } else { otherwise }.clone()],
                None => return vec![self.tagged(&format!("If{}", set.is_bag), Node::Set(set))],
            },
            SetKind::Apply(relation, value) => match &*relation.kind {
                RelationKind::Identity => vec![Set::single(value.clone())],
                RelationKind::Defined(id, args) if self.is_subject(value) => {
                    vec![self.unfolded(*id, args)]
                }
                _ => return vec![self.tagged("Apply", Node::Set(set))],
            },
            SetKind::Row(_) => return vec![self.tagged("Row", Node::Set(set))],
            SetKind::Binary(how, ..) => {
                return vec![self.tagged(&format!("{how:?}{}", set.is_bag), Node::Set(set))];
            }
        };
        let mut all = Vec::new();
        for operand in &operands {
            let parts = self.union(operand);
            if operand.is_bag == set.is_bag || parts.len() < if operand.is_bag { 1 } else { 2 } {
                all.extend(parts);
            } else {
                all.push(format!("Converted{}({})", operand.is_bag, parts.join("+")));
            }
        }
        all.sort();
        all
    }

    fn term(&mut self, term: &Term) -> String {
        let tag = match &*term.kind {
            TermKind::Var(_) if self.is_subject(term) => "subject".into(),
            TermKind::Var(name) => match self.bound.iter().rposition(|bound| bound == name) {
                Some(index) => format!("Bound{index}"),
                None => format!("Free{}", name.id),
            },
            TermKind::If(test, then, otherwise) => match self.decide(test) {
                Some(holds) => return self.node(Node::Term(if holds { then } else { otherwise })),
                None => "If".into(),
            },
            TermKind::Arithmetic(Arithmetic::Add, left, right) => {
                let mut both = [left, right].map(|operand| self.node(Node::Term(operand)));
                both.sort();
                return format!("Add({})", both.join(","));
            }
            TermKind::Quantified { quantifier, vars, set, body } => {
                // The types say how the columns are shared out among the variables.
                let (names, types): (Vec<_>, Vec<_>) = vars.iter().map(|it| (&it.0, &it.1)).unzip();
                let (rows, body) = (self.node(Node::Set(set)), self.under(names, Node::Term(body)));
                return format!("{quantifier:?}{types:?}{:?}({rows},{body})", set.row);
            }
            TermKind::CompareSets(how, left, right) => {
                format!("Sets{how:?}{}{}", left.is_bag, right.is_bag)
            }
            TermKind::Measure(id, _) if format!("{id:?}") == self.itself => "self".into(),
            TermKind::Measure(id, _) => format!("{id:?}"),
            TermKind::Predicate { body, .. } => return self.node(Node::Term(body)),
            TermKind::Captured(_) | TermKind::Literal(_) => format!("{:?}", term.kind),
            TermKind::Project(_, index) => format!("Project{index}"),
            TermKind::Construct(id, _) => format!("{id:?}"),
            TermKind::Field(_, id, index) => format!("Field{id:?}{index}"),
            TermKind::Is(_, id) => format!("Is{id:?}"),
            TermKind::Compare(how, ..) => format!("{how:?}"),
            TermKind::Arithmetic(how, ..) => format!("{how:?}"),
            other => format!("{:?}", std::mem::discriminant(other)),
        };
        self.tagged(&tag, Node::Term(term))
    }

    fn decide(&self, test: &Term) -> Option<bool> {
        match &*test.kind {
            TermKind::Is(value, id) if self.is_subject(value) => Some(*id == self.constructor?),
            TermKind::And(parts) => self.decide(parts.first()?).filter(|holds| !holds),
            _ => None,
        }
    }

    fn is_subject(&self, term: &Term) -> bool {
        matches!(&*term.kind, TermKind::Var(name) if self.subjects.contains(name))
    }
}
