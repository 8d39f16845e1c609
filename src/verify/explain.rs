//! The message for a goal with neither a proof nor a counterexample: what was needed, what was
//! known, and whose spec may be too weak.

use std::sync::Arc;

use catalyst_frontend::core::{Program, VarId};
use catalyst_infer::Solution;
use catalyst_specs::logic::{Binder, Name, Node, Refined, Substitution, Term, TermKind};
use catalyst_syntax::Diagnostic;
use catalyst_typecheck::{Constraints, Fact, Obligation, Reason, UnknownId};
use catalyst_vcgen::shorten;
use rustc_hash::{FxHashMap, FxHashSet};

use super::describe::conjuncts;
use super::prove::{Failure, goals_of};
use super::{Task, Verifier};

pub(super) const MOST_FACTS: usize = 10;
/// How many shared variables away from the goal a fact may be.
const FURTHEST_FACT: usize = 4;
/// A fact with more nodes is not worth reading.
const LARGEST_FACT: usize = 60;

impl Verifier<'_> {
    pub(super) fn explain(
        &self,
        task: &Task,
        constraints: &Constraints,
        solution: &Solution,
        failure: &Failure,
    ) -> Diagnostic {
        let obligation = failure.obligation;
        let mut diagnostic = self.headline(obligation, failure.goals[0], false);
        if matches!(
            obligation.reason,
            Reason::Unsupported { .. } | Reason::TooLarge | Reason::WrongInstance { .. }
        ) {
            return diagnostic;
        }
        let advice = std::mem::take(&mut diagnostic.notes);
        if let Some(why) = &failure.undecided {
            return diagnostic
                .with_note(format!("no input that breaks it was found, and {why}"))
                .with_note("split the spec or the function into simpler parts, or try a longer `--timeout` or another `--solver`");
        }
        diagnostic.notes.push("no input that breaks it was found, so it may be true".to_owned());
        let (printer, mut names) = (self.printer(task), Names::new(constraints));
        self.name_results(obligation, &mut names);
        let goal = &goals_of(constraints, obligation, solution)[failure.goals[0]];
        if goal.as_bool().is_none() && is_readable(goal) {
            diagnostic
                .notes
                .push(format!("needed: {}", printer.term(&shorten(&names.rename(goal)))));
        }
        let relevant = relevant_facts(constraints.facts_at(obligation.context), goal);
        let mut facts = Vec::new();
        relevant.iter().for_each(|fact| {
            conjuncts(&Solution::default().fill(constraints, &fact.formula), &mut facts)
        });
        facts.retain(|fact| is_readable(fact) && fact.as_bool().is_none());
        let shown: Vec<String> = facts
            .iter()
            .take(MOST_FACTS)
            .map(|fact| printer.term(&shorten(&names.rename_fact(self.program, fact))))
            .collect();
        if !shown.is_empty() {
            diagnostic.notes.push(format!("known: {}", shown.join("; ")));
        }
        let mut unknowns: Vec<UnknownId> =
            relevant.iter().flat_map(|fact| fact.unknowns.clone()).collect();
        unknowns.dedup();
        diagnostic.notes.extend(
            unknowns
                .iter()
                .filter_map(|id| {
                    self.inferred_note(task, constraints, solution, *id, &relevant, goal)
                })
                .take(2),
        );
        let mut callees: Vec<VarId> =
            relevant.iter().flat_map(|fact| fact.callees.clone()).collect();
        callees.sort();
        callees.dedup();
        diagnostic.notes.extend(self.callee_notes(&callees));
        if let [first, ..] = self.index.unknown_values(&task.definition)[..] {
            diagnostic.notes.push(format!("nothing is known of `{first}`, whose source was not found: add its folder with `-I`, or write `assume {first} : ...`"));
        }
        let ignored = solution.ignored().iter().take(2);
        diagnostic.notes.extend(
            ignored.map(|why| format!("a candidate from `--rules` was ignored, because {why}")),
        );
        diagnostic.notes.extend(advice);
        diagnostic
    }

    /// Calls the parts of a tuple that is returned what the spec calls them.
    fn name_results(&self, obligation: &Obligation, names: &mut Names) {
        let Reason::Postcondition(var) = obligation.reason else { return };
        let mut parts = Vec::new();
        self.specs.of(var).iter().for_each(|spec| result_parts(&spec.refined, false, &mut parts));
        let mut pending: Vec<_> = (obligation.goals.iter())
            .filter_map(|goal| {
                Some((Node::Term(goal.template.as_ref()?), Node::Term(&goal.formula)))
            })
            .collect();
        while let Some((written, filled)) = pending.pop() {
            if let (Node::Term(written), Node::Term(value)) = (written, filled)
                && let (TermKind::Var(name), TermKind::Var(_)) = (&*written.kind, &*value.kind)
                && parts.contains(&name)
            {
                names.given.entry(value.clone()).or_insert_with(|| name.text.clone());
            }
            pending.extend(written.children().into_iter().zip(filled.children()));
        }
    }

    fn callee_notes(&self, callees: &[VarId]) -> Vec<String> {
        let list = |has_spec: bool| {
            let chosen = callees.iter().filter(|var| {
                self.index.has_spec(**var) == has_spec && !self.index.is_library(**var)
            });
            let names: Vec<String> =
                chosen.map(|var| format!("`{}`", self.program.variable(*var).name)).collect();
            Some(names.join(" or ")).filter(|names| !names.is_empty())
        };
        let weak = list(true).map(|names| format!("the spec of {names} may be too weak: a call is known only by its spec, so say more there"));
        weak.into_iter()
            .chain(list(false).map(|names| format!("nothing is known of {names}: give it a spec")))
            .collect()
    }
}

/// Gives terms the names that the program has for them, with primes to keep them apart.
pub(super) struct Names {
    given: FxHashMap<Term, Arc<str>>,
    chosen: FxHashMap<Term, Term>,
    taken: Vec<String>,
}

impl Names {
    pub fn new(constraints: &Constraints) -> Names {
        let given =
            constraints.names.iter().rev().filter(|(_, name)| &**name != "_").cloned().collect();
        Names { given, chosen: FxHashMap::default(), taken: Vec::new() }
    }

    /// Calls the term this, in place of any name that the program has for it.
    pub fn give(&mut self, term: &Term, name: &str) {
        self.given.insert(term.clone(), name.into());
    }

    /// Also shows a match as the program wrote it: `l = x :: xs` rather than `l <> []`.
    pub fn rename_fact(&mut self, program: &Program, fact: &Term) -> Term {
        let TermKind::Is(value, id) = &*fact.kind else { return self.rename(fact) };
        let types = program.field_types(*id, &value.ty).into_iter().enumerate();
        let fields: Vec<Term> = types
            .map(|(index, ty)| Term::new(TermKind::Field(value.clone(), *id, index), ty))
            .collect();
        if !fields.iter().any(|field| self.given.contains_key(field)) {
            return self.rename(fact);
        }
        let shown = fields.iter().map(|field| match self.given.contains_key(field) {
            true => self.rename(field),
            false => Term::var(Name { id: 0, text: "_".into() }, field.ty.clone()),
        });
        let built = Term::new(TermKind::Construct(*id, shown.collect()), value.ty.clone());
        self.rename(value).equals(&built)
    }

    pub fn rename(&mut self, formula: &Term) -> Term {
        // Renaming keeps a variable's id, so a field of it is still found in the table.
        Substitution::default().term_with(formula, &mut |term| {
            let text = match (self.given.get(&term), &*term.kind) {
                (Some(given), _) => given.to_string(),
                (None, TermKind::Var(name))
                    if (Name::FIRST_SPARE..u32::MAX / 2).contains(&name.id) =>
                {
                    name.text.to_string()
                }
                _ => return term,
            };
            let id = match &*term.kind {
                TermKind::Var(name) => name.id,
                _ => u32::MAX / 2 + self.taken.len() as u32,
            };
            let chosen = self.chosen.entry(term.clone()).or_insert_with(|| {
                let free = (0..)
                    .map(|primes| text.clone() + &"'".repeat(primes))
                    .find(|text| !self.taken.contains(text));
                self.taken.extend(free.clone());
                Term::var(Name { id, text: free.unwrap_or_default().into() }, term.ty.clone())
            });
            chosen.clone()
        })
    }
}

/// The names of the components of a spec's result, if that is a tuple.
fn result_parts<'s>(refined: &'s Refined, is_part: bool, found: &mut Vec<&'s Name>) {
    fn names<'s>(binder: &'s Binder, found: &mut Vec<&'s Name>) {
        match binder {
            Binder::Name(name) => found.push(name),
            Binder::Tuple(parts) => parts.iter().for_each(|part| names(part, found)),
        }
    }
    match refined {
        Refined::Function { result, .. } => result_parts(result, false, found),
        Refined::Tuple(parts) => parts.iter().for_each(|part| result_parts(part, true, found)),
        Refined::Base { binder: Binder::Name(_), .. } if !is_part => {}
        Refined::Base { binder, .. } => names(binder, found),
    }
}

/// The facts that share a variable with the goal, then those that share one with those, and so on.
fn relevant_facts<'f>(mut facts: Vec<&'f Fact>, goal: &Term) -> Vec<&'f Fact> {
    let (mut reached, mut found) = (variables(goal), Vec::new());
    if reached.is_empty() {
        facts.reverse();
        return facts;
    }
    for _ in 0..FURTHEST_FACT {
        let is_near = |fact: &mut &Fact| {
            fact.formula.as_bool().is_some() || !variables(&fact.formula).is_disjoint(&reached)
        };
        let near: Vec<&Fact> = facts.extract_if(.., is_near).collect();
        reached.extend(near.iter().flat_map(|fact| variables(&fact.formula)));
        found.extend(near.into_iter().rev());
    }
    found
}

fn variables(formula: &Term) -> FxHashSet<u32> {
    let mut found = FxHashSet::default();
    Node::Term(formula).any(&mut |node| {
        if let Node::Term(term) = node
            && let TermKind::Var(name) = &*term.kind
            && name.id >= Name::FIRST_SPARE
        {
            found.insert(name.id);
        }
        false
    });
    found
}

pub(super) fn is_readable(formula: &Term) -> bool {
    let mut size = 0;
    !Node::Term(formula).any(&mut |node| {
        size += 1;
        size > LARGEST_FACT
            || matches!(node, Node::Term(term) if matches!(*term.kind, TermKind::Witnessed { .. }))
    })
}
