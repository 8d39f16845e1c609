//! Makes summaries, callees first, each by one run of the function on fresh arguments.

use std::sync::{Arc, PoisonError};

use catalyst_frontend::core::{Type, TypeMap, VarId};
use catalyst_specs::logic::{Node, Substitution, Term, TermKind};
use rustc_hash::FxHashSet;

use super::{Instance, Owner, Summary};
use crate::checker::apply::lambdas;
use crate::checker::raises::Raise;
use crate::checker::simplify::simplified;
use crate::checker::value::{Callee, Env, Frame, Value, leaves, param_type};
use crate::checker::{Certainty, Checker, settle};
use crate::index::Definition;
use crate::{Index, Subject, Through};

/// A function whose summary would have more nodes, or take more steps to make, has none.
const LARGEST_SUMMARY: usize = 4_000;

/// The state of a run that is making a summary.
#[derive(Default)]
pub(in crate::checker) struct Draft {
    /// What the function's type variables stand for.
    type_arguments: Vec<Type>,
    values: Vec<(VarId, Term)>,
    /// The callees whose summaries must be made first.
    pub(super) wanted: Vec<Instance>,
}

impl Draft {
    /// Whether a callee's types are built on this function's. A chain of such calls can have
    /// exponentially many instances.
    pub(super) fn is_outgrown_by(&self, types: &TypeMap) -> bool {
        let is_own = |ty: &Type| self.type_arguments.contains(ty);
        types.values().any(|ty| !is_own(ty) && ty.any(&mut { is_own }))
    }
}

impl Index<'_> {
    pub(super) fn known_summary(&self, instance: &Instance) -> Option<Option<Arc<Summary>>> {
        self.summaries.lock().unwrap_or_else(PoisonError::into_inner).get(instance).cloned()
    }
}

/// Makes the summaries of the callees first, with a list and not by recursion, since a chain of
/// calls can be as long as the program.
pub(super) fn summary_of<'a>(index: &'a Index<'a>, instance: &Instance) -> Option<Arc<Summary>> {
    let mut pending = vec![instance.clone()];
    while let Some(next) = pending.last().cloned() {
        if index.known_summary(&next).is_some() {
            pending.pop();
            continue;
        }
        match summarise(index, &next) {
            Ok(summary) => {
                let mut known = index.summaries.lock().unwrap_or_else(PoisonError::into_inner);
                known.insert(next, summary.map(Arc::new));
            }
            Err(callees) => pending.extend(callees),
        }
    }
    index.known_summary(instance).flatten()
}

/// The summary, if there is one, or else the callees that have to be summarised first.
fn summarise<'a>(
    index: &'a Index<'a>,
    instance: &Instance,
) -> Result<Option<Summary>, Vec<Instance>> {
    let Some(Definition::Let(binding)) = index.definition(instance.var) else { return Ok(None) };
    let (code, mut params, mut ends) = (&binding.value, Vec::new(), Vec::new());
    // No definition is being checked for its own sake, so no callee's precondition is taken as met.
    let mut checker = settle(index, Subject::Anonymous(code.span), |checker| {
        checker.most_steps = LARGEST_SUMMARY as u32;
        let env = checker.env_of(instance);
        let type_arguments = env.types.values().cloned().collect();
        checker.draft = Some(Draft { type_arguments, ..Draft::default() });
        (checker.code, checker.sees_through) = (Some(code), instance.sees_through);
        let function =
            Value::closure(Callee::Lambda { code, env, global: None }, instance.ty.clone());
        let param = |(position, (var, _))| {
            checker.fresh(&checker.program.variable(var).name, &param_type(&instance.ty, position))
        };
        params = lambdas(code).enumerate().map(param).collect();
        ends.clear();
        let args = params.iter().cloned().map(Value::Term).collect();
        checker.apply(&function, args, code.span, &mut |checker, value, _| {
            ends.push(value.as_term().map(|term| (checker.path.fact, term)))
        });
        checker.check_uncalled();
    });
    let draft = checker.draft.take().unwrap_or_default();
    if !draft.wanted.is_empty() {
        return Err(draft.wanted);
    }
    if checker.is_spent() {
        return Ok(None);
    }
    let returns = ends.into_iter().collect::<Option<Vec<_>>>();
    Ok(returns.and_then(|returns| Summary::new(checker, &params, draft.values, returns)))
}

impl Summary {
    fn new(
        checker: Checker,
        params: &[Term],
        values: Vec<(VarId, Term)>,
        returns: Vec<(Option<usize>, Term)>,
    ) -> Option<Summary> {
        let (mut raises, mut may_raise_anything) = (Vec::new(), false);
        for raise in checker.raises {
            match raise {
                Raise::Of(exception, path) => raises.push((path.fact, Some(exception))),
                Raise::Library(path) => raises.push((path.fact, None)),
                Raise::Within(_) | Raise::Lost(_) | Raise::Anything => may_raise_anything = true,
            }
        }
        raises.dedup();
        let simplify = |term: &Term| Substitution::default().term_with(term, &mut simplified);
        let returns = returns.iter().map(|(node, value)| (*node, simplify(value))).collect();
        let mut summary = Summary {
            params: params.iter().flat_map(leaves).collect(),
            values,
            variables: checker.constants,
            facts: checker.out.facts,
            returns,
            raises,
            may_raise_anything,
            obligations: checker.out.obligations,
            names: checker.out.names,
            size: 0,
        };
        summary.drop_unused();
        summary.size = summary.measure()?;
        Some(summary)
    }

    /// Leaves out the facts on paths that lead to no outcome and no obligation, and the variables
    /// that nothing mentions.
    fn drop_unused(&mut self) {
        let mut is_used = vec![false; self.facts.len()];
        self.nodes().for_each(|node| node.iter().for_each(|id| is_used[*id] = true));
        for id in (0..self.facts.len()).rev() {
            if let Some(parent) = self.facts[id].parent.filter(|_| is_used[id]) {
                is_used[parent] = true;
            }
        }
        let mut moved = Vec::new();
        for (mut fact, is_used) in std::mem::take(&mut self.facts).into_iter().zip(is_used) {
            moved.push(self.facts.len());
            fact.parent = fact.parent.map(|parent| moved[parent]);
            self.facts.extend(is_used.then_some(fact));
        }
        self.nodes().for_each(|node| *node = node.map(|id| moved[id]));
    }

    fn nodes(&mut self) -> impl Iterator<Item = &mut Option<usize>> {
        let contexts = self.obligations.iter_mut().map(|obligation| &mut obligation.context);
        (self.returns.iter_mut().map(|(node, _)| node))
            .chain(self.raises.iter_mut().map(|(node, _)| node))
            .chain(contexts.flat_map(|context| [&mut context.fact, &mut context.callers]))
    }

    /// Its size, if that is within the limit. Also forgets the variables that it does not mention.
    fn measure(&mut self) -> Option<usize> {
        let goals = self.obligations.iter().flat_map(|obligation| &obligation.goals);
        let mut terms = (self.facts.iter().map(|fact| &fact.formula))
            .chain(self.returns.iter().map(|(_, value)| value))
            .chain(self.raises.iter().flat_map(|(_, raised)| raised).flat_map(|(_, args)| args))
            .chain(goals.flat_map(|goal| [&goal.formula].into_iter().chain(&goal.template)));
        let (mut size, mut mentioned) = (self.raises.len(), FxHashSet::default());
        let mut is_too_many = |node: Node| {
            mentioned.extend(variable(node));
            size += 1;
            size > LARGEST_SUMMARY
        };
        if terms.any(|term| Node::Term(term).any(&mut is_too_many)) {
            return None;
        }
        (size <= LARGEST_SUMMARY).then_some(())?;
        self.variables.retain(|(name, _)| mentioned.contains(&name.id));
        self.names.retain(|(term, _)| {
            !Node::Term(term)
                .any(&mut |node| variable(node).is_some_and(|id| !mentioned.contains(&id)))
        });
        Some(size)
    }
}

fn variable(node: Node) -> Option<u32> {
    let Node::Term(term) = node else { return None };
    if let TermKind::Var(name) = &*term.kind { Some(name.id) } else { None }
}

impl<'a> Checker<'a> {
    /// Gives up on the summary that the run is making, if it is making one. That is for whatever is
    /// inferred or guessed for one caller's goal.
    pub(in crate::checker) fn abandon_draft(&mut self) {
        if self.draft.is_some() {
            self.steps = self.most_steps;
        }
    }

    /// In a run that is making a summary, a variable for a top-level value. Each caller fills it in.
    pub(in crate::checker) fn value_in_draft(
        &mut self,
        var: VarId,
        ty: &Type,
    ) -> Option<Value<'a>> {
        let draft = self.draft.as_ref()?;
        if let Some((_, known)) = draft.values.iter().find(|it| it.0 == var && it.1.ty == *ty) {
            return Some(Value::Term(known.clone()));
        }
        if self.setting.certainty == Certainty::Speculative || may_hold_closure(ty) {
            self.abandon_draft();
        }
        let term = self.fresh(&self.program.variable(var).name, ty);
        self.draft.as_mut()?.values.push((var, term.clone()));
        Some(Value::Term(term))
    }

    fn env_of(&self, instance: &Instance) -> Env<'a> {
        let (var, variable) = (instance.var, self.program.variable(instance.var));
        let own = Frame::of(Subject::Named(var), self.language_of(var));
        let frame = match instance.owner {
            Owner::Callee => own,
            Owner::Nobody => own.silenced(),
            Owner::Caller { is_covered } => Frame {
                through: Some(Through { callee: var, span: variable.span, is_covered }),
                ..own.silenced()
            },
        };
        let mut types = TypeMap::default();
        variable.ty.matches(&instance.ty, &mut types);
        Env::new(frame).at(&types)
    }
}

/// Whether the checker may hold a value of this type as more than a term.
fn may_hold_closure(ty: &Type) -> bool {
    match ty {
        Type::Tuple(parts) => parts.iter().any(may_hold_closure),
        Type::Arrow(_) | Type::Unknown => true,
        Type::Var(_) | Type::Con(..) => false,
    }
}
