//! What `--safety` demands of the partial functions that the built-in library has no spec for.

use std::rc::Rc;
use std::sync::Arc;

use catalyst_frontend::core::Type;
use catalyst_specs::Demand;
use catalyst_specs::logic::Term;
use catalyst_syntax::Span;

use super::Checker;
use super::contract::Contract;
use super::value::{Callee, Env, Value};
use crate::Reason;

impl<'a> Checker<'a> {
    /// `value`, which is known only as `name`, with the condition of the standard function that
    /// has that name.
    pub(super) fn with_standard_condition(
        &mut self,
        value: Value<'a>,
        name: &Arc<str>,
        ty: &Type,
        span: Span,
        env: &Env<'a>,
    ) -> Value<'a> {
        if !self.index.options.safety {
            return value;
        }
        let contract = match self.specs.demand_of_foreign(env.frame.language, name) {
            Demand::Nothing => return value,
            Demand::Condition(spec) => Some(self.contract(None, name.clone(), &[spec], span, env)),
            _ => None,
        };
        match contract.filter(|contract| !self.fitting(contract, ty).is_empty()) {
            Some(contract) => {
                let contract =
                    Contract { inner: Some(value), runs_after: contract.arity, ..contract };
                Value::closure(Callee::Contract(Rc::new(contract)), ty.clone())
            }
            None => {
                self.refuse_unchecked(name.trim_matches(['(', ')']), span, env);
                value
            }
        }
    }

    /// Naming the function is enough, since its calls may be anywhere.
    pub(super) fn refuse_unchecked(&mut self, name: &str, span: Span, env: &Env<'a>) {
        let uses = format!("`{name}`, whose bounds the checker does not know");
        self.demand(&env.frame, Reason::Unsupported { uses }, span, Term::bool(false));
    }
}
