//! Finds values of types: for `elementof`, for hovers, and to warn of types that have none.

use catalyst_smt::Limit;

use crate::Error;
use crate::ast::{Body, DefId, TypeId};
use crate::effects::Region;
use crate::env::Env;
use crate::eval::Interpreter;
use crate::logic::{Effort, Outcome};
use crate::module::Module;
use crate::report::{Hover, Report};
use crate::typing::{Checked, Checker, Context, Stop};
use crate::value::Value;

impl Module<'_> {
    /// A value that the interpreter confirms to be in the type.
    pub fn element(&mut self, ty: TypeId, env: &Env<Value>) -> Result<Option<Value>, Error> {
        Ok(match self.inhabit(ty, env, Effort::FULL)? {
            Outcome::Witness(mut values) => values.pop(),
            _ => None,
        })
    }

    /// Arguments that pass `confirm`, from a few that only fit the function's signature.
    pub fn try_inputs(
        &mut self,
        id: DefId,
        confirm: &dyn Fn(&[Value]) -> bool,
    ) -> Result<Option<Vec<Value>>, Error> {
        let outcome = self.ask(confirm, |checker| {
            let fit = checker.signature(id, false)?.guard;
            checker.search(&[fit], Effort::SAMPLE)
        })?;
        Ok(if let Outcome::Witness(values) = outcome { Some(values) } else { None })
    }

    /// Adds the hovers, and the warnings about empty types.
    pub fn describe(&mut self, report: &mut Report) -> Result<(), Error> {
        let mut hovers = Vec::new();
        for id in self.program.ids() {
            let definition = &self.program[id];
            let is_sound = !self.knowledge.broken.contains(&id);
            let is_empty = is_sound && self.is_empty(id)?;
            report.diagnostics.extend(is_empty.then(|| self.messages.empty(id)));
            let remark = match definition.body {
                Body::Type(_) if !is_sound => "This type is not well formed.".to_owned(),
                Body::Type(_) if is_empty => "This type has no values.".to_owned(),
                Body::Type(ty) => match self.inhabit(ty, &Env::default(), Effort::SAMPLE)? {
                    Outcome::Witness(values) => format!("For example: `{}`", values[0].brief()),
                    _ => "No value of this type was found.".to_owned(),
                },
                Body::Function(_) => match self.knowledge.impure.get(&Region::Definition(id)) {
                    Some(&why) => format!("Not pure: {}.", self.messages.impurity(why)),
                    None => "Pure.".to_owned(),
                },
            };
            hovers.push(Hover {
                span: definition.name_span,
                code: self.messages.heading(id),
                remark,
            });
        }
        for used in self.outlines.iter().flat_map(|outline| &outline.uses) {
            let span = self.messages.name_at(used.span);
            report.hovers.push(Hover { span, ..hovers[used.callee.0 as usize].clone() });
        }
        report.hovers.append(&mut hovers);
        report.hovers.sort_by_key(|hover| hover.span);
        Ok(())
    }

    /// Whether a type, or the types of a function's parameters, are proved to have no values.
    fn is_empty(&mut self, id: DefId) -> Result<bool, Error> {
        let program = self.program;
        let outcome = self.ask(&|_| false, |checker| {
            let has_value = match program[id].body {
                Body::Function(_) => checker.signature(id, false)?.guard,
                // By induction: a recursive test is of a smaller value, so the least has none to rest on.
                Body::Type(ty) => {
                    checker.presumed_empty = Some(id);
                    let value = checker.subject("value");
                    checker.holds(value, ty, &Context::top())?
                }
            };
            checker.search(&[has_value], Effort::GLANCE)
        })?;
        Ok(matches!(outcome, Outcome::Impossible))
    }

    fn inhabit(&mut self, ty: TypeId, env: &Env<Value>, effort: Effort) -> Result<Outcome, Error> {
        let program = self.program;
        let confirm = |values: &[Value]| {
            matches!(Interpreter::trial(program).test(&values[0], ty, env), Ok(true))
        };
        self.ask(&confirm, |checker| {
            let mut cx = Context::top();
            for (var, value) in env.iter() {
                cx = cx.with(var, checker.constant(value)?);
            }
            let value = checker.subject("value");
            let holds = checker.holds(value, ty, &cx)?;
            checker.search(&[holds], effort)
        })
    }

    fn ask(
        &mut self,
        confirm: &dyn Fn(&[Value]) -> bool,
        question: impl FnOnce(&mut Checker) -> Checked<Outcome>,
    ) -> Result<Outcome, Error> {
        let limit = Limit::within(self.timeout);
        match question(&mut Checker::new(
            self.program,
            &mut self.knowledge,
            &mut *self.solver,
            limit,
            confirm,
        )) {
            Ok(outcome) => Ok(outcome),
            Err(Stop::Solver(error)) => Err(error.into()),
            Err(_) => Ok(Outcome::Unfinished),
        }
    }
}
