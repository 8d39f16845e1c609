//! Grafts a summary onto the caller's path, with the arguments in place of its parameters.

use catalyst_specs::logic::{Name, Substitution, Term, TermKind};
use catalyst_syntax::Span;
use rustc_hash::FxHashMap;

use super::Summary;
use crate::checker::path::Path;
use crate::checker::raises::Raise;
use crate::checker::simplify::simplified;
use crate::checker::value::{Env, Frame, Value, leaves};
use crate::checker::{Checker, Then};
use crate::{Fact, Goal};

impl<'a> Checker<'a> {
    pub(super) fn instantiate(
        &mut self,
        summary: &Summary,
        args: Vec<Term>,
        env: &Env<'a>,
        span: Span,
        then: Then<'_, 'a>,
    ) {
        self.steps = self.steps.saturating_add(summary.size as u32 / 4);
        let mut actuals: FxHashMap<Term, Term> = summary.params.iter().cloned().zip(args).collect();
        let quiet = env.within(env.frame.silenced());
        for (var, formal) in &summary.values {
            let value = self.lookup(*var, &formal.ty, span, &quiet);
            let actual = leaves(&self.reify(&value));
            if actual.len() == leaves(formal).len() {
                actuals.extend(leaves(formal).into_iter().zip(actual));
            }
        }
        let mut renamed: FxHashMap<Name, Name> = FxHashMap::default();
        for (name, ty) in &summary.variables {
            let new = self.fresh_name(name.text.clone());
            if !actuals.contains_key(&Term::var(name.clone(), ty.clone())) {
                self.constants.push((new.clone(), ty.clone()));
            }
            renamed.insert(name.clone(), new);
        }
        let fill = |term: &Term| {
            Substitution::default().term_with(term, &mut |term| match &*term.kind {
                TermKind::Var(name) if name.id >= Name::FIRST_SPARE => actuals
                    .get(&term)
                    .cloned()
                    .unwrap_or_else(|| Term::var(renamed[name].clone(), term.ty)),
                _ => simplified(term),
            })
        };

        // The place of each fact in the caller's tree, unless the arguments rule its path out.
        let (start, mut places) = (self.path.clone(), Vec::<Option<Option<usize>>>::new());
        let place =
            |places: &[_], node: Option<usize>| node.map_or(Some(start.fact), |id| places[id]);
        for fact in &summary.facts {
            let reached = place(&places, fact.parent).and_then(|parent| {
                let formula = fill(&fact.formula);
                (formula.as_bool() != Some(false)).then_some(())?;
                self.path.fact = parent;
                self.add_fact(Fact { formula, ..fact.clone() });
                Some(self.path.fact)
            });
            places.push(reached);
        }
        let at = |node: Option<usize>| Some(Path { fact: place(&places, node)?, ..start.clone() });

        for obligation in &summary.obligations {
            let Some(path) = at(obligation.context.fact) else { continue };
            self.path = path;
            let inner = obligation.context.callers.map_or(&[][..], |id| &summary.facts[id].callees);
            let mut frame = Frame::clone(&env.frame);
            if !frame.is_muted {
                (frame.subject, frame.through) = (obligation.subject, obligation.through);
                frame.callers.extend(inner);
            } else if let (Some(ours), Some(theirs)) = (&mut frame.through, obligation.through) {
                ours.is_covered &= theirs.is_covered;
            }
            let goal = |goal: &Goal| Goal {
                formula: fill(&goal.formula),
                span: goal.span,
                template: goal.template.as_ref().map(fill),
            };
            let goals = obligation.goals.iter().map(goal).collect();
            self.oblige(&frame, obligation.reason.clone(), obligation.span, goals, Vec::new());
        }
        for (node, raised) in &summary.raises {
            self.raises.extend(at(*node).map(|path| match raised {
                Some((id, args)) => Raise::Of((*id, args.iter().map(fill).collect()), path),
                None => Raise::Library(path),
            }));
        }
        if summary.may_raise_anything {
            self.may_raise_anything();
        }
        for (term, name) in &summary.names {
            self.name_term(&fill(term), name);
        }
        for (node, value) in &summary.returns {
            if let Some(path) = at(*node) {
                self.path = path;
                then(self, Value::Term(fill(value)), span);
            }
        }
    }
}
