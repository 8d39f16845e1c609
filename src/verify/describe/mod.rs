//! Drafts the spec of a function that has none. Nothing here is trusted: a draft is shown only
//! after the text that holds it has been checked.

mod draft;
mod essential;
mod precondition;
mod vocabulary;

use std::time::Instant;

use catalyst_frontend::core::{TypeId, UnitId, VarId};
use catalyst_infer::{Breadth, Error, Problem};
use catalyst_smt::Solver;
use catalyst_specs::logic::{Node, RelationId, RelationKind, SetKind, Term, TermKind};
use catalyst_syntax::Span;
use catalyst_typecheck::{Description, Head, Obligation, Reason, Subject, UnknownId, Unspecified};

pub use self::draft::Draft;
pub(super) use self::essential::conjuncts;
use self::vocabulary::Topic;
use super::{Task, Verifier, solvers};

/// A function with more branches is described by what they have in common.
const MOST_SPELT_BRANCHES: usize = 2;
const LONGEST_SPELT_BRANCH: usize = 48;
const MOST_BOUNDS: usize = 4;

/// Each is tried if the one before it would cost a caller its proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// It has a precondition only if its own code needs one, and says nothing of `Roas` of the
    /// result, which mirrors `Robs`.
    Plain,
    Full,
    /// It also says what holds only of the arguments that the program passes.
    ForItsCalls,
}

/// Something that is not proved.
pub struct Lapse {
    pub subject: Subject,
    /// The part of the subject's postcondition that fails, if that is what it is.
    pub conjunct: Option<Span>,
}

/// The inference of one function's spec.
struct Study<'s, 'a> {
    verifier: &'s Verifier<'a>,
    function: &'s Unspecified<'a>,
    description: Description,
    solver: &'s mut dyn Solver,
    deadline: Option<Instant>,
}

impl<'a> Verifier<'a> {
    pub fn unspecified(&self, unit: UnitId) -> Vec<Unspecified<'a>> {
        self.index.unspecified(unit)
    }

    /// There is none if nothing was found, or if the function could not meet any spec.
    pub fn draft(
        &self,
        function: &Unspecified<'a>,
        detail: Detail,
    ) -> Result<Option<Draft>, Error> {
        let is_wanted = self.is_selected(&self.name_of(Subject::Named(function.var)));
        let Some(description) = is_wanted.then(|| self.index.describe(function)).flatten() else {
            return Ok(None);
        };
        let deadline = Instant::now().checked_add(self.options.timeout);
        solvers::with_solver(self.options, |solver| {
            let mut study = Study { verifier: self, function, description, solver, deadline };
            let precondition = study.precondition(detail)?;
            let mut postcondition = study.postcondition(&precondition)?;
            let given = self.implied(&precondition, &postcondition);
            postcondition.retain(|part| !given.contains(part));
            if detail == Detail::Plain {
                postcondition.retain(|part| !mirrors_order(part, &study.description.result));
            }
            Ok(Draft::new(self, function.var, &study.description, &precondition, postcondition))
        })
    }

    /// The definitions whose proofs may depend on whether these variables have specs.
    pub fn tasks_resting_on(&self, unit: UnitId, vars: &[VarId]) -> Vec<Task<'a>> {
        let mut tasks = self.all_tasks(unit);
        tasks.retain(|task| self.index.rests_on(&task.definition, vars));
        tasks
    }

    /// Checks a definition, without wording any message.
    pub fn lapses(&self, task: &Task<'a>) -> Result<Vec<Lapse>, Error> {
        solvers::with_solver(self.options, |solver| {
            let constraints = self.constraints(self.index.constraints(&task.definition), solver)?;
            let deadline = Instant::now().checked_add(self.options.timeout);
            let findings = self.findings(&task.definition, &constraints, solver, deadline)?;
            let each = findings.proof.failures.iter().flat_map(|failure| {
                let Obligation { reason, subject, goals, .. } = failure.obligation;
                failure.goals.iter().map(move |goal| match reason {
                    Reason::Postcondition(var) => {
                        Lapse { subject: Subject::Named(*var), conjunct: goals[*goal].span }
                    }
                    _ => Lapse { subject: *subject, conjunct: None },
                })
            });
            Ok(each.collect())
        })
    }
}

impl Study<'_, '_> {
    /// All that is found to hold of the result, however redundant.
    fn postcondition(&mut self, precondition: &[Term]) -> Result<Vec<Term>, Error> {
        self.assume(precondition);
        let (verifier, description) = (self.verifier, &self.description);
        let constraints = &description.constraints;
        let Some((unknown, _)) = UnknownId::recognise(&description.postcondition) else {
            return Ok(Vec::new());
        };
        let vocabulary = verifier.vocabulary(self.function.var, &constraints.unknowns);
        let results = variables(&description.result);
        let mut found = self.spelt_out(unknown);
        for topic in [Topic::Basic, Topic::Pairs, Topic::Bags] {
            let mut goals = vocabulary.clone();
            goals.retain(|goal| verifier.topic(goal) == topic);
            if topic != Topic::Basic
                && (goals.is_empty() || results.iter().all(|one| one.ty.is(TypeId::INT)))
            {
                continue;
            }
            if topic == Topic::Pairs {
                // That a list is sorted often rests on a bound on its members.
                let is_bound = |part: &&Term| matches!(*part.kind, TermKind::Quantified { .. });
                goals.extend(found.iter().filter(is_bound).take(MOST_BOUNDS).cloned());
            }
            let problem = Problem {
                theory: &verifier.theory,
                constraints,
                wanted: vec![unknown],
                goals,
                breadth: if topic == Topic::Basic { Breadth::All } else { Breadth::Likely },
                deadline: self.deadline,
            };
            let solution = catalyst_infer::solve(verifier.rules()?, &problem, self.solver)?;
            conjuncts(
                &solution.in_full().fill(constraints, &description.postcondition),
                &mut found,
            );
        }
        found.retain(|part| part.as_bool() != Some(true) && self.is_sayable(part));
        Ok(found)
    }

    fn assume(&mut self, precondition: &[Term]) {
        let Description { constraints, entry, .. } = &mut self.description;
        constraints.facts[*entry].formula = Term::all(precondition.iter().cloned());
    }

    /// The value of each branch of a small function that is not recursive.
    fn spelt_out(&self, unknown: UnknownId) -> Vec<Term> {
        let Description { constraints, entry, result, .. } = &self.description;
        let branches: Vec<_> =
            constraints.clauses.iter().filter(|clause| clause.unknown == unknown).collect();
        if branches.len() > MOST_SPELT_BRANCHES || !self.description.recursive_calls.is_empty() {
            return Vec::new();
        }
        let (printer, results) = (self.verifier.printer_for(self.function.var), variables(result));
        let mut found = Vec::new();
        for branch in &branches {
            let Head::Holds(args) = &branch.head else { continue };
            let facts = constraints.facts_at(branch.context).into_iter();
            let own = facts.skip_while(|fact| !std::ptr::eq(*fact, &constraints.facts[*entry]));
            let mut tests = Vec::new();
            for fact in own.skip(1).filter(|_| branches.len() > 1) {
                conjuncts(&fact.formula, &mut tests);
            }
            let condition = Term::all(tests);
            let values = results.iter().rev().zip(args.iter().rev()).rev();
            found.extend(values.map(|(result, value)| {
                condition.implies(match value.as_bool() {
                    Some(true) => result.clone(),
                    Some(false) => result.negated(),
                    None => result.equals(value),
                })
            }));
        }
        found.retain(|part| printer.term(part).len() <= LONGEST_SPELT_BRANCH);
        found
    }

    /// Whether a spec of the function can name everything in the formula.
    fn is_sayable(&self, formula: &Term) -> bool {
        let Description { params, captured, result, .. } = &self.description;
        let named = params.iter().chain([result]).chain(captured.iter().map(|(_, term)| term));
        let named: Vec<Term> = named.flat_map(variables).collect();
        variables(formula).iter().all(|variable| named.contains(variable))
            && !Node::Term(formula).any(&mut |node| {
                matches!(node, Node::Term(term) if UnknownId::recognise(term).is_some()
                    || matches!(*term.kind, TermKind::Witnessed { .. }))
            })
    }
}

/// The free variables, left to right.
pub(super) fn variables(term: &Term) -> Vec<Term> {
    let (mut found, mut bound) = (Vec::new(), Vec::new());
    Node::Term(term).any(&mut |node| {
        match node {
            Node::Term(inner) => match &*inner.kind {
                TermKind::Var(name) if !bound.contains(&name) && !found.contains(inner) => {
                    found.push(inner.clone())
                }
                TermKind::Quantified { vars, .. } => bound.extend(vars.iter().map(|var| &var.0)),
                _ => {}
            },
            Node::Relation(relation) => {
                if let RelationKind::Lambda { param, .. } = &*relation.kind {
                    bound.push(param);
                }
            }
            Node::Set(_) => {}
        }
        false
    });
    found
}

fn mirrors_order(formula: &Term, result: &Term) -> bool {
    let results = variables(result);
    Node::Term(formula).any(&mut |node| {
        matches!(node, Node::Set(set) if matches!(&*set.kind, SetKind::Apply(relation, value)
            if matches!(*relation.kind, RelationKind::Defined(RelationId::OAS, _))
                && results.contains(value)))
    })
}
