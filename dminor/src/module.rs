//! Checks a file's definitions, each after those that it uses.

use std::time::Duration;

use catalyst_smt::{Limit, Solver};
use catalyst_syntax::Diagnostic;
use rustc_hash::FxHashSet;

use crate::ast::{Body, DefId, Program};
use crate::effects::{self, Doubt, Outline, Region};
use crate::env::Env;
use crate::eval::{Halt, Interpreter};
use crate::logic::Outcome;
use crate::messages::Messages;
use crate::report::{Counterexample, Definition, Report, Status};
use crate::typing::{Checked, Checker, Context, Knowledge, Stop};
use crate::value::Value;
use crate::{Error, Options};

pub struct Module<'a> {
    pub program: &'a Program,
    pub messages: &'a Messages<'a>,
    pub knowledge: Knowledge,
    pub solver: Box<dyn Solver>,
    pub timeout: Duration,
    pub outlines: Vec<Outline>,
}

/// Why a definition is not verified.
struct Failure {
    diagnostic: Diagnostic,
    counterexample: Option<Counterexample>,
    /// Whether the fault is in a type or a signature, so that it means nothing.
    is_broken: bool,
}

enum Attempt {
    Done(Option<Failure>),
    Again(Doubt),
}

impl<'a> Module<'a> {
    pub fn new(
        program: &'a Program,
        messages: &'a Messages,
        options: &Options,
    ) -> Result<Self, Error> {
        Ok(Module {
            program,
            messages,
            knowledge: Knowledge::default(),
            solver: options.start_solver()?,
            timeout: options.timeout,
            outlines: program.ids().map(|id| Outline::of(program, id)).collect(),
        })
    }

    pub fn check(&mut self) -> Result<Report, Error> {
        let mut report = Report::default();
        for component in effects::components(&self.outlines) {
            for (id, failure) in component.iter().copied().zip(self.component(&component)?) {
                let definition = &self.program[id];
                let counterexample = failure.as_ref().and_then(|it| it.counterexample.clone());
                let status = match (&failure, &counterexample) {
                    (None, _) => Status::Verified,
                    (_, Some(_)) => Status::Refuted,
                    (_, None) => Status::Unproved,
                };
                let (name, span, extent) =
                    (definition.name.clone(), definition.name_span, definition.span);
                report.definitions.push(Definition { name, span, extent, status, counterexample });
                report.diagnostics.extend(failure.map(|it| it.diagnostic));
            }
        }
        self.describe(&mut report)?;
        report.definitions.sort_by_key(|definition| definition.span);
        report.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        Ok(report)
    }

    /// Checks definitions that use each other. All are taken to be pure, as far as the rules allow,
    /// until the solver fails to prove something that this rests on; then they are checked again.
    fn component(&mut self, ids: &[DefId]) -> Result<Vec<Option<Failure>>, Error> {
        let mut doubts = FxHashSet::default();
        let mut failures = Vec::new();
        effects::analyse(self.program, &self.outlines, ids, &doubts, &mut self.knowledge)?;
        while let Some(&id) = ids.get(failures.len()) {
            match self.definition(id)? {
                Attempt::Done(failure) => failures.push(failure),
                Attempt::Again(doubt) => {
                    doubts.insert(doubt);
                    effects::analyse(
                        self.program,
                        &self.outlines,
                        ids,
                        &doubts,
                        &mut self.knowledge,
                    )?;
                    failures.clear();
                }
            }
        }
        let broken =
            ids.iter().zip(&failures).find(|(_, it)| it.as_ref().is_some_and(|it| it.is_broken));
        let broken = broken.map(|(&id, _)| id);
        for (&id, failure) in ids.iter().zip(&mut failures) {
            if let Some(broken) = broken {
                failure.get_or_insert_with(|| self.spoiled(id, broken));
                self.knowledge.broken.insert(id);
            }
        }
        // Each was checked on the signatures of the others, so one fault may lie under all their bodies.
        if failures.iter().all(Option::is_none) {
            self.knowledge.verified.extend(ids);
        }
        Ok(failures)
    }

    fn definition(&mut self, id: DefId) -> Result<Attempt, Error> {
        let program = self.program;
        let mut used = self.outlines[id.0 as usize].uses.iter().map(|it| it.callee);
        if let Some(broken) = used.find(|callee| self.knowledge.broken.contains(callee)) {
            return Ok(Attempt::Done(Some(self.spoiled(id, broken))));
        }
        let impurity = self.knowledge.impure.get(&Region::Definition(id));
        if let (Body::Type(_), Some(&why)) = (&program[id].body, impurity) {
            let diagnostic = self.messages.impure(program[id].name_span, why, &self.knowledge);
            return Ok(Attempt::Done(Some(Failure {
                diagnostic,
                counterexample: None,
                is_broken: true,
            })));
        }
        let limit = Limit::within(self.timeout);
        let confirm = |values: &[Value]| goes_wrong(program, id, values).is_some();
        let mut checker =
            Checker::new(program, &mut self.knowledge, &mut *self.solver, limit, &confirm);
        let mut is_broken = true;
        let checked: Checked<()> = match program[id].body {
            Body::Type(ty) => {
                let value = checker.subject("value");
                checker.holds(value, ty, &Context::top().checking(true)).map(drop)
            }
            Body::Function(_) => checker.signature(id, true).and_then(|cx| {
                is_broken = false;
                checker.body(id, &cx)
            }),
        };
        let (diagnostic, counterexample) = match checked {
            Ok(()) => return Ok(Attempt::Done(None)),
            Err(Stop::Doubt(doubt)) => return Ok(Attempt::Again(doubt)),
            Err(Stop::Solver(error)) => return Err(error.into()),
            Err(Stop::Impure(span, why)) => {
                (self.messages.impure(span, why, &self.knowledge), None)
            }
            Err(Stop::Unmet(span, demand, mut outcome)) => {
                if !is_broken && !matches!(outcome, Outcome::Witness(_)) {
                    outcome = self.try_inputs(id, &confirm)?.map_or(outcome, Outcome::Witness);
                }
                let values =
                    if let Outcome::Witness(values) = &outcome { &values[..] } else { &[] };
                match goes_wrong(program, id, values) {
                    Some(Halt::Wrong(place, broken, value)) => {
                        // A run blames a whole body, where the checker knows the branch.
                        let place =
                            if broken == demand && place.contains(span) { span } else { place };
                        let (diagnostic, example) =
                            self.messages.refuted(id, values, place, &broken, &value);
                        (diagnostic, Some(example))
                    }
                    _ => {
                        let outline = &self.outlines[id.0 as usize];
                        (
                            self.messages.unproved(
                                id,
                                span,
                                &demand,
                                &outcome,
                                outline,
                                &self.knowledge,
                            ),
                            None,
                        )
                    }
                }
            }
        };
        Ok(Attempt::Done(Some(Failure { diagnostic, counterexample, is_broken })))
    }

    fn spoiled(&self, id: DefId, broken: DefId) -> Failure {
        Failure {
            diagnostic: self.messages.spoiled(id, broken),
            counterexample: None,
            is_broken: true,
        }
    }
}

/// How running a definition on `values`, which must fit its parameters, goes wrong inside it.
fn goes_wrong(program: &Program, id: DefId, values: &[Value]) -> Option<Halt> {
    let run = || {
        let mut interpreter = Interpreter::trial(program);
        match (&program[id].body, values) {
            (Body::Type(ty), [value]) => interpreter.test(value, *ty, &Env::default()).map(drop),
            (Body::Function(function), _) if function.parameters.len() == values.len() => {
                let mut env = Env::default();
                for (parameter, value) in function.parameters.iter().zip(values) {
                    if !interpreter.test(value, parameter.ty, &env)? {
                        return Ok(());
                    }
                    env = env.with(parameter.var, value.clone());
                }
                interpreter.enter(id, &env).map(drop)
            }
            _ => Ok(()),
        }
    };
    let is_own =
        |halt: &Halt| matches!(halt, Halt::Wrong(place, ..) if program[id].span.contains(*place));
    run().err().filter(is_own)
}
