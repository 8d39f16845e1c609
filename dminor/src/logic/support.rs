//! Finds the terms that a model rests on, and the lemmas about them that have not been added.

use std::collections::BTreeMap;
use std::rc::Rc;

use catalyst_smt::{Op, Term, Value as Class};
use rustc_hash::FxHashSet;

use super::collections::{Constructor, Fold, Site};
use super::search::Definition;
use crate::typing::{Checked, Checker};
use crate::value::Kind;

/// A lemma that the model may break.
pub(super) enum Instance {
    Open(Term),
    Equation(Term, Kind),
    Case(Rc<Site>, Term),
    Outsider(Rc<Site>),
    Follow(Rc<Site>, Rc<Site>, Term),
    Trace(Rc<Site>, Rc<Site>, Term),
    Split(Term),
}

/// For each item that a model puts in one collection: the sites that count it, with their terms for it.
type Items<'s> = BTreeMap<Class, Vec<(&'s Rc<Site>, Term)>>;

/// What a model rests on.
#[derive(Default)]
pub(super) struct Support {
    pub instances: Vec<Instance>,
    /// Assumptions under which the values of the model end where they do now.
    pub ends: Vec<Term>,
    /// By class, the constructors that the collection equals.
    pub built: BTreeMap<Class, Vec<Term>>,
}

impl Checker<'_> {
    /// The terms that make `roots` and the lemmas about those terms true in the model.
    fn relevant(&mut self, roots: &[Term]) -> Checked<Vec<Term>> {
        let (mut seen, mut relevant) = (FxHashSet::default(), Vec::new());
        let mut stack = [roots, &[Term::TRUE]].concat();
        while let Some(term) = stack.pop() {
            if !seen.insert(term) {
                continue;
            }
            relevant.push(term);
            for &(guard, formula) in self.triggers.lemmas.get(&term).into_iter().flatten() {
                if self.values.holds(guard)? {
                    stack.push(formula);
                }
            }
            let (op, arguments) =
                (self.values.terms.op(term), self.values.terms.arguments(term).to_vec());
            match op {
                Op::And | Op::Or if self.values.holds(term)? == (op == Op::Or) => {
                    for argument in arguments {
                        if self.values.holds(argument)? == (op == Op::Or) {
                            stack.push(argument);
                            break;
                        }
                    }
                }
                Op::Ite => {
                    let branch = if self.values.holds(arguments[0])? { 1 } else { 2 };
                    stack.extend([arguments[0], arguments[branch]]);
                }
                _ => stack.extend(arguments),
            }
        }
        Ok(relevant)
    }

    pub(super) fn support(&mut self, roots: &[Term], may_split: bool) -> Checked<Support> {
        let (mut support, mut sites) = (Support::default(), Vec::new());
        for term in self.relevant(roots)? {
            let mut is_open = false;
            for definition in self.triggers.unopened.get(&term).into_iter().flatten() {
                is_open |= match definition {
                    Definition::Call(_, cx) => self.values.holds(cx.guard)?,
                    Definition::Type(id, _) => {
                        if self.knowledge.recursive.contains(id) && self.values.holds(term)? {
                            support.ends.push(self.values.terms.not(term));
                        }
                        true
                    }
                };
            }
            support.instances.extend(is_open.then_some(Instance::Open(term)));
            if let Some(done) = self.triggers.equations.get(&term)
                && !self.values.holds(term)?
                && let &[left, right] = self.values.terms.arguments(term)
                && let Some(kind @ (Kind::Integer | Kind::Entity | Kind::Collection)) =
                    self.values.kind_of(left)?
                && self.values.kind_of(right)? == Some(kind)
                && !done.contains(&kind)
            {
                support.instances.push(Instance::Equation(term, kind));
            }
            if self.triggers.constructors.contains_key(&term) {
                support.built.entry(self.values.class(term)?).or_default().push(term);
            }
            for site in self.triggers.sites.get(&term).into_iter().flatten() {
                if self.values.holds(site.fold.guard())? {
                    sites.push(site.clone());
                }
            }
        }
        let splits = self.match_sites(&sites, &mut support)?;
        if may_split || support.instances.is_empty() {
            for collection in splits {
                support.ends.push(self.values.terms.eq(collection, self.values.empty));
                support.instances.push(Instance::Split(collection));
            }
        }
        Ok(support)
    }

    /// Pairs each fold with the constructors and the items that the model gives its source and its
    /// result. Returns the sources of which it says nothing.
    fn match_sites(&mut self, sites: &[Rc<Site>], support: &mut Support) -> Checked<Vec<Term>> {
        let empty = self.values.class(self.values.empty)?;
        let mut items: BTreeMap<Class, Items> = BTreeMap::new();
        let mut derived = FxHashSet::default();
        for site in sites {
            match site.fold {
                Fold::Count(item) if self.values.class(site.term)? > Class::Int(0.into()) => {
                    let counts = items.entry(self.values.class(site.source)?).or_default();
                    counts.entry(self.values.class(item)?).or_default().push((site, item));
                }
                Fold::Distinct | Fold::Without(_) | Fold::Query(..)
                    if self.values.class(site.source)? != self.values.class(site.term)? =>
                {
                    derived.insert(self.values.class(site.term)?);
                }
                _ => {}
            }
        }
        let mut splits = BTreeMap::new();
        for site in sites {
            let (source, result) = (self.values.class(site.source)?, self.values.class(site.term)?);
            let is_new = |term: Term| !self.triggers.instantiated.contains(&(site.id, term));
            let built = support.built.get(&source).map_or(&[][..], Vec::as_slice);
            let cases = built.iter().filter(|&&term| is_new(term));
            support.instances.extend(cases.map(|&term| Instance::Case(site.clone(), term)));
            let (follows, traces) = match site.fold {
                Fold::All(..) => (result.is_true(), false),
                Fold::Distinct | Fold::Without(_) => (true, true),
                Fold::Query(query, _) => (!query.flatten, true),
                Fold::ImpureQuery(..) => (false, true),
                _ => (false, false),
            };
            let new_items = |class: &Class, wanted: bool| {
                let counts =
                    items.get(class).filter(|_| wanted).into_iter().flat_map(BTreeMap::values);
                counts
                    .filter(|same| same.iter().all(|(count, _)| is_new(count.term)))
                    .map(|same| same[0])
            };
            let followed = new_items(&source, follows)
                .map(|(count, item)| Instance::Follow(site.clone(), count.clone(), item));
            let traced = new_items(&result, traces)
                .map(|(count, item)| Instance::Trace(site.clone(), count.clone(), item));
            support.instances.extend(traced.chain(followed));
            if result == Class::Bool(false) && built.is_empty() && is_new(site.term) {
                support.instances.push(Instance::Outsider(site.clone()));
            }
            let is_inserted =
                |term| matches!(self.triggers.constructors[term], Constructor::Insert(..));
            let needs_items = matches!(site.fold, Fold::Distinct | Fold::Without(_))
                && !built.iter().any(is_inserted);
            if (built.is_empty() || needs_items)
                && source != empty
                && !derived.contains(&source)
                && !self.triggers.split.contains(&site.source)
            {
                splits.entry(source).or_insert(site.source);
            }
        }
        Ok(splits.into_values().collect())
    }
}
