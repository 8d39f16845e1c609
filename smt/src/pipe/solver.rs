//! The [`Solver`] trait over a [`Session`].

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Session, Sexp};
use crate::model::Model;
use crate::print::Printer;
use crate::{Answer, Limit, Op, Solver, SolverError, Sort, Term, Terms, Unknown, Value};

pub(crate) struct Pipe {
    session: Session,
    problem: Problem,
}

/// What a reset forgets.
#[derive(Default)]
struct Problem {
    printer: Printer,
    /// The ground subterms of all that was sent.
    seen: FxHashSet<Term>,
    /// Those of them that the solver is asked the values of.
    leaves: Vec<Term>,
    /// For each assumption, a constant that implies it.
    switches: FxHashMap<Term, String>,
    beyond_yices: bool,
    is_sat: bool,
    model: Option<Model>,
}

impl Pipe {
    pub fn new(mut session: Session) -> Self {
        session.push();
        Pipe { session, problem: Problem::default() }
    }

    /// Declares what `formula` uses, and asserts the text that `wrap` makes of it.
    fn send(&mut self, terms: &Terms, formula: Term, wrap: impl FnOnce(String) -> String) {
        let problem = &mut self.problem;
        (problem.is_sat, problem.model) = (false, None);
        for term in terms.ground_subterms(formula, &mut problem.seen) {
            problem.beyond_yices |= terms.is_nonlinear(term) || terms.op(term) == Op::Forall;
            match terms.op(term) {
                Op::Apply(_) => problem.leaves.push(term),
                Op::Div | Op::Mod if terms.is_nonlinear(term) => problem.leaves.push(term),
                Op::Ite if matches!(terms.sort_of(term), Sort::Uninterpreted(_)) => {
                    problem.leaves.push(term);
                }
                _ => {}
            }
        }
        let mut commands = String::new();
        let text = problem.printer.print(terms, formula, &mut commands);
        let _ = write!(commands, "(assert {})", wrap(text));
        self.session.send(&commands);
    }

    fn fetch_model(&mut self, terms: &Terms) -> Result<Model, SolverError> {
        let Problem { printer, leaves, .. } = &mut self.problem;
        let mut questions: Vec<_> =
            leaves.iter().map(|&leaf| printer.print(terms, leaf, &mut String::new())).collect();
        let mut ranked = Vec::new();
        for (index, &leaf) in leaves.iter().enumerate() {
            if let Some(rank) = printer.rank(terms, leaf) {
                questions.push(rank);
                ranked.push(index);
            }
        }
        let replies = self.session.values(&questions)?;
        let (values, ranks) = replies.split_at(leaves.len());

        // Compared elements are numbered first, in their order; the place of the others is free.
        let mut by_rank: Vec<_> = ranks.iter().map(Sexp::as_int).zip(ranked).collect();
        by_rank.sort();
        let mut numbers: FxHashMap<(Sort, &Sexp), u32> = FxHashMap::default();
        let mut number = |index: usize| {
            let next = numbers.len() as u32;
            *numbers.entry((terms.sort_of(leaves[index]), &values[index])).or_insert(next)
        };
        for (_, index) in by_rank {
            number(index);
        }
        let mut model = Model::default();
        for (index, &leaf) in leaves.iter().enumerate() {
            let value = match terms.sort_of(leaf) {
                Sort::Bool => values[index].as_bool().map(Value::Bool),
                Sort::Int => values[index].as_int().map(Value::Int),
                Sort::Uninterpreted(_) => Some(Value::Element(number(index))),
            };
            match value {
                Some(value) => model.define(leaf, value),
                // z3 leaves a division by zero as it is when its value does not matter.
                None if terms.op(leaf) == Op::Div || terms.op(leaf) == Op::Mod => {}
                None => return Err(self.session.reject(&values[index].to_string())),
            }
        }
        Ok(model)
    }
}

impl Solver for Pipe {
    fn reset(&mut self) {
        self.session.reset();
        self.session.push();
        self.problem = Problem::default();
    }

    fn assert(&mut self, terms: &Terms, formula: Term) {
        self.send(terms, formula, |text| text);
    }

    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        limit: Limit,
    ) -> Result<Answer, SolverError> {
        for &assumption in assumptions {
            if !self.problem.switches.contains_key(&assumption) {
                let switch = format!("assume!!{}", self.problem.switches.len());
                self.session.send(&format!("(declare-fun {switch} () Bool)"));
                self.send(terms, assumption, |text| format!("(=> {switch} {text})"));
                self.problem.switches.insert(assumption, switch);
            }
        }
        (self.problem.is_sat, self.problem.model) = (false, None);
        if self.problem.beyond_yices && self.session.command().is_yices() {
            return Ok(Answer::Unknown(Unknown::GaveUp));
        }
        let switches: Vec<_> = assumptions.iter().map(|a| &*self.problem.switches[a]).collect();
        let answer = self.session.check(&switches, limit)?;
        self.problem.is_sat = answer == Answer::Sat;
        Ok(answer)
    }

    fn values(&mut self, terms: &Terms, wanted: &[Term]) -> Result<Vec<Value>, SolverError> {
        let model = match self.problem.model.take() {
            Some(model) => model,
            None if self.problem.is_sat => self.fetch_model(terms)?,
            None => return Err(SolverError::NoModel),
        };
        self.problem.model.insert(model).values(terms, wanted)
    }
}
