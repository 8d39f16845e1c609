//! The exact type of a small first-order function with no spec: its constraint, made once for any
//! arguments and instantiated by substitution at each call (Cosman and Jhala, "Local Refinement
//! Typing"). A call then costs the size of the type, however many calls lie beneath it.

use std::sync::{Arc, PoisonError};

use catalyst_frontend::core::{Type, TypeId, TypeMap, UnitId, VarId};
use catalyst_specs::logic::{Name, Node, Substitution, Term, TermKind};
use catalyst_syntax::Span;
use rustc_hash::FxHashMap;

use super::apply::lambdas;
use super::path::Path;
use super::raises::{Exception, Raise};
use super::simplify::simplified;
use super::value::{Callee, Closure, Env, Frame, Value, leaves, param_type, result_type};
use super::{Certainty, Checker, Then, settle};
use crate::index::Definition;
use crate::{Fact, Goal, Index, Obligation, Subject, Through};

/// A function whose type would have more nodes, or take more steps to make, has none.
const LARGEST_SUMMARY: usize = 4_000;

/// Its facts form a tree, in which its outcomes and obligations have their places.
pub(crate) struct Summary {
    /// The leaves of the parameters.
    params: Vec<Term>,
    /// The top-level values that it mentions, each with the variable that stands for it.
    values: Vec<(VarId, Term)>,
    /// All its variables. Those that are not substituted are renamed at each call.
    variables: Vec<(Name, Type)>,
    names_made: u32,
    facts: Vec<Fact>,
    returns: Vec<(Option<usize>, Term)>,
    /// `None` stands for any of the library's exceptions.
    raises: Vec<(Option<usize>, Option<Exception>)>,
    may_raise_anything: bool,
    obligations: Vec<Obligation>,
    names: Vec<(Term, Arc<str>)>,
    size: usize,
}

/// All that a summary depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    var: VarId,
    ty: Type,
    owner: Owner,
    sees_through: Option<UnitId>,
}

/// Who has to prove a callee's obligations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    /// The callee, which is hidden.
    Callee,
    Caller {
        is_covered: bool,
    },
    Nobody,
}

/// The state of a run that is making a summary.
#[derive(Default)]
pub(super) struct Draft {
    values: Vec<(VarId, Term)>,
    /// The callees whose summaries must be made first.
    wanted: Vec<Instance>,
}

impl Index<'_> {
    fn known_summary(&self, instance: &Instance) -> Option<Option<Arc<Summary>>> {
        self.summaries.lock().unwrap_or_else(PoisonError::into_inner).get(instance).cloned()
    }
}

/// Makes the summaries of the callees first, with a list and not by recursion, since a chain of
/// calls can be as long as the program.
fn summary_of<'a>(index: &'a Index<'a>, instance: &Instance) -> Option<Arc<Summary>> {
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
        (checker.draft, checker.sees_through) = (Some(Draft::default()), instance.sees_through);
        checker.most_steps = LARGEST_SUMMARY as u32;
        let env = checker.env_of(instance);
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
                Raise::Within(_) | Raise::Anything => may_raise_anything = true,
            }
        }
        raises.dedup();
        let simplify = |term: &Term| Substitution::default().term_with(term, &mut simplified);
        let returns = returns.iter().map(|(node, value)| (*node, simplify(value))).collect();
        let mut summary = Summary {
            params: params.iter().flat_map(leaves).collect(),
            values,
            variables: checker.constants,
            names_made: checker.names_made,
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
            .chain(goals.map(|goal| &goal.formula));
        let (mut size, mut mentioned) = (self.raises.len(), rustc_hash::FxHashSet::default());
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
    /// T-App, for a function that has a summary. Says whether it has one.
    pub(super) fn call_summary(
        &mut self,
        closure: &Closure<'a>,
        args: &[Value<'a>],
        span: Span,
        then: Then<'_, 'a>,
    ) -> bool {
        let Callee::Lambda { env, global: Some(var), .. } = &closure.callee else { return false };
        let Some(args) = args.iter().map(Value::as_term).collect::<Option<Vec<Term>>>() else {
            return false;
        };
        // A handler learns from an exception only if the run has seen it built.
        let has_exception = |ty: &Type| ty.any(&mut |part| part.is(TypeId::EXN));
        if env.frame.site.is_some() || self.watch.is_some() || has_exception(&closure.ty) {
            return false;
        }
        let owner = match (env.frame.is_muted, env.frame.through) {
            (false, _) => Owner::Callee,
            (true, Some(through)) => Owner::Caller { is_covered: through.is_covered },
            (true, None) => Owner::Nobody,
        };
        let instance =
            Instance { var: *var, ty: closure.ty.clone(), owner, sees_through: self.sees_through };
        let summary = match (&mut self.draft, self.index.known_summary(&instance)) {
            (None, known) => known.unwrap_or_else(|| summary_of(self.index, &instance)),
            (Some(_), Some(Some(summary))) => Some(summary),
            (Some(_), Some(None)) => {
                self.abandon_draft();
                return true;
            }
            (Some(draft), None) => {
                draft.wanted.push(instance);
                let result = self.fresh("result", &result_type(&closure.ty, args.len()));
                then(self, Value::Term(result), span);
                return true;
            }
        };
        let Some(summary) = summary else { return false };
        let args: Vec<Term> = args.into_iter().map(|arg| self.shortened(arg, "argument")).collect();
        let args: Vec<Term> = args.iter().flat_map(leaves).collect();
        let fits = args.iter().map(|arg| &arg.ty).eq(summary.params.iter().map(|it| &it.ty));
        if fits {
            self.instantiate(&summary, args, env, span, then);
        }
        fits
    }

    /// Gives up on the summary that the run is making, if it is making one. That is for whatever is
    /// inferred or guessed for one caller's goal.
    pub(super) fn abandon_draft(&mut self) {
        if self.draft.is_some() {
            self.steps = self.most_steps;
        }
    }

    /// In a run that is making a summary, a variable for a top-level value. Each caller fills it in.
    pub(super) fn value_in_draft(&mut self, var: VarId, ty: &Type) -> Option<Value<'a>> {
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

    fn instantiate(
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
        let offset = self.names_made;
        self.names_made += summary.names_made;
        let renamed = |name: &Name| Name { id: name.id + offset, text: name.text.clone() };
        for (name, ty) in &summary.variables {
            if !actuals.contains_key(&Term::var(name.clone(), ty.clone())) {
                self.constants.push((renamed(name), ty.clone()));
            }
        }
        let fill = |term: &Term| {
            Substitution::default().term_with(term, &mut |term| match &*term.kind {
                TermKind::Var(name) if name.id >= Name::FIRST_SPARE => {
                    actuals.get(&term).cloned().unwrap_or_else(|| Term::var(renamed(name), term.ty))
                }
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

/// Whether the checker may hold a value of this type as more than a term.
fn may_hold_closure(ty: &Type) -> bool {
    match ty {
        Type::Tuple(parts) => parts.iter().any(may_hold_closure),
        Type::Arrow(_) | Type::Unknown => true,
        Type::Var(_) | Type::Con(..) => false,
    }
}
