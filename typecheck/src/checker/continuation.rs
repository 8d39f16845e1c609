//! A parameter of a recursive helper that gets a new closure at each call. Its spec is unknown too.

use catalyst_frontend::core::Type;
use catalyst_specs::logic::Term;
use catalyst_syntax::Span;

use super::Checker;
use super::scope::Fixed;
use super::value::{Value, leaves, param_type, result_type};
use crate::{Clause, Formal, Head, Role, Unknown, UnknownId, UnknownKind};

/// What the helper promises of the argument, and what it may expect of the result. Both may speak of
/// the helper's other arguments.
#[derive(Clone)]
pub(super) struct Continuation {
    pub ty: Type,
    pub span: Span,
    precondition: UnknownId,
    postcondition: UnknownId,
}

impl<'a> Checker<'a> {
    pub(super) fn continuation(
        &mut self,
        ty: Type,
        fixed: &Fixed,
        inputs: &[Term],
        span: Span,
    ) -> Continuation {
        let (argument, result) = (
            [self.fresh("argument", &param_type(&ty, 0))],
            [self.fresh("v", &result_type(&ty, 1))],
        );
        let mut unknown = |formals: Vec<Formal>| {
            self.new_unknown(Unknown {
                kind: UnknownKind::Continuation,
                span,
                params: Vec::new(),
                formals,
                conditions: Vec::new(),
            })
        };
        let precondition = unknown(fixed.formals_with(inputs, &argument));
        let postcondition = unknown(fixed.formals_with(&[inputs, &argument].concat(), &result));
        Continuation { ty, span, precondition, postcondition }
    }

    /// A call of the parameter, in the helper's body. `known` are that body's other arguments.
    pub(super) fn call_continuation(
        &mut self,
        continuation: &Continuation,
        known: &[Term],
        arg: &Value<'a>,
    ) -> Value<'a> {
        self.may_raise_anything();
        let like = self.fresh("argument", &param_type(&continuation.ty, 0));
        let args = [known.to_vec(), self.leaves_like(arg, &like)].concat();
        let head = Head::Holds(args.clone());
        self.out.clauses.push(Clause {
            context: self.context(),
            unknown: continuation.precondition,
            head,
        });
        let result = self.fresh("result", &result_type(&continuation.ty, 1));
        self.assume_unknown(continuation.postcondition, &[args, leaves(&result)].concat());
        Value::Term(result)
    }

    /// S-Arrow, for the function that a call of the helper passes with these other arguments.
    pub(super) fn pass_continuation(
        &mut self,
        continuation: &Continuation,
        known: &[Term],
        function: &Value<'a>,
    ) {
        self.later(|checker| {
            let argument = checker.fresh("argument", &param_type(&continuation.ty, 0));
            let like = checker.fresh("result", &result_type(&continuation.ty, 1));
            let args = [known.to_vec(), leaves(&argument)].concat();
            checker.assume_unknown(continuation.precondition, &args);
            checker.apply(
                function,
                vec![Value::Term(argument)],
                continuation.span,
                &mut |checker, result, _| {
                    let head =
                        Head::Holds([args.clone(), checker.leaves_like(&result, &like)].concat());
                    checker.out.clauses.push(Clause {
                        context: checker.context(),
                        unknown: continuation.postcondition,
                        head,
                    });
                },
            );
        });
    }
}

impl Fixed {
    /// A continuation stands for the rest of the first call, so results may depend on how it began.
    pub(super) fn keep_initial_values(&mut self) {
        self.formals
            .iter_mut()
            .filter(|formal| formal.role == Role::Initial)
            .for_each(|formal| formal.role = Role::Fixed);
    }
}
