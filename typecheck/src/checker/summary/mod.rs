//! The summary of a small first-order function with no spec: its whole constraint, made once for any
//! arguments and instantiated by substitution at each call (Cosman and Jhala, "Local Refinement
//! Typing"). A call then costs the size of the summary, however many calls lie beneath it.

mod instantiate;
mod make;

use std::sync::Arc;

use catalyst_frontend::core::{Type, TypeId, UnitId, VarId};
use catalyst_specs::logic::{Name, Term};
use catalyst_syntax::Span;

pub(super) use self::make::Draft;
use self::make::summary_of;
use super::raises::Exception;
use super::value::{Callee, Closure, Value, leaves, result_type};
use super::{Checker, Then};
use crate::{Fact, Obligation};

/// Its facts form a tree, in which its outcomes and obligations have their places.
pub(crate) struct Summary {
    /// The leaves of the parameters.
    params: Vec<Term>,
    /// The top-level values that it mentions, each with the variable that stands for it.
    values: Vec<(VarId, Term)>,
    /// All its variables. Those that are not substituted are renamed at each call.
    variables: Vec<(Name, Type)>,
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
        if self.draft.as_ref().is_some_and(|draft| draft.is_outgrown_by(&env.types)) {
            self.abandon_draft();
            return true;
        }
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
}
