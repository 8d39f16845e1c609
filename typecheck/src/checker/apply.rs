//! Calls, and what happens to a value that goes where the checker cannot follow it.

use std::rc::Rc;

use catalyst_frontend::core::{Expr, ExprKind, Opaque, Type, VarId};
use catalyst_specs::logic::Term;
use catalyst_syntax::Span;

use super::value::{Callee, Closure, Env, Value, param_type, result_type};
use super::{Checker, SOFT_LIMIT, Then, primitive, recursion};
use crate::{Reason, Subject};

/// How many of the user's top-level functions a run follows, one inside another.
pub(super) const DEEPEST_CALL: u32 = 12;

impl<'a> Checker<'a> {
    pub(super) fn apply(
        &mut self,
        function: &Value<'a>,
        mut args: Vec<Value<'a>>,
        span: Span,
        then: Then<'_, 'a>,
    ) {
        if args.is_empty() {
            return then(self, function.clone(), span);
        }
        let Value::Closure(closure) = function else {
            let result = self.call_unknown(&function.ty(), &args);
            return then(self, result, span);
        };
        args.splice(0..0, closure.args.iter().cloned());
        let arity = self.arity(closure, args.len());
        if args.len() < arity {
            if let Callee::Contract(contract) = &closure.callee {
                return self.call_partly(contract, closure, args, span, then);
            }
            self.match_early(closure, &args);
            return then(
                self,
                Value::Closure(Rc::new(Closure { args, ..Closure::clone(closure) })),
                span,
            );
        }
        let rest = args.split_off(arity);
        self.call(closure, args, span, &mut |checker, result, span| {
            checker.apply(&result, rest.clone(), span, then)
        });
    }

    /// How many arguments make the callee run, when `given` are at hand.
    fn arity(&self, closure: &Closure<'a>, given: usize) -> usize {
        match &closure.callee {
            Callee::Lambda { code, .. } => lambdas(code).count(),
            Callee::Recursive { group, member, .. } => {
                recursion::parameters(&group[*member].1).len()
            }
            Callee::Recurring { instance, member } => self.instances[*instance].arity(*member),
            Callee::Contract(contract) => contract.arity,
            Callee::Primitive { primitive, .. } => primitive::arity(primitive),
            Callee::MaybeShadowed(_) => given,
            Callee::Continuation(..) => 1,
            Callee::OneOf(_) => given,
        }
    }

    fn call(
        &mut self,
        closure: &Closure<'a>,
        args: Vec<Value<'a>>,
        span: Span,
        then: Then<'_, 'a>,
    ) {
        self.watch_call(closure, &args);
        if self.call_summary(closure, &args, span, then) {
            return;
        }
        let result = match &closure.callee {
            Callee::Lambda { env, global: Some(var), .. }
            | Callee::Recursive { env, global: Some(var), .. }
                if self.is_too_far(closure, env) =>
            {
                self.check_for_any_argument(*var, closure, env);
                Some(self.call_unknown(&closure.ty, &args))
            }
            Callee::Lambda { code, env, .. } => {
                self.entered.insert(std::ptr::from_ref(*code));
                let (mut env, mut last) = (env.clone(), *code);
                for ((param, body), arg) in lambdas(code).zip(args) {
                    self.bind(param, arg, &mut env);
                    last = body;
                }
                return self.flow(last, &env, then);
            }
            Callee::Recursive { group, member, env, .. } => {
                Some(self.enter_group(group, *member, env, args))
            }
            Callee::Recurring { instance, member } => {
                Some(self.recur(*instance, *member, &closure.ty, args))
            }
            Callee::Contract(contract) => {
                return self.call_contract(contract, closure, args, span, then);
            }
            Callee::Primitive { primitive, frame, span: named } => {
                let place = if span.contains(*named) { span } else { *named };
                self.primitive(primitive, &closure.ty, &args, frame, place)
            }
            Callee::Continuation(continuation, known) => {
                Some(self.call_continuation(continuation, known, &args[0]))
            }
            Callee::OneOf(choices) => {
                let fork = self.path.clone();
                return choices.iter().for_each(|(condition, function)| {
                    self.path = fork.clone();
                    self.assume(condition.clone());
                    self.apply(function, args.clone(), span, then);
                });
            }
            Callee::MaybeShadowed(candidates) => {
                for candidate in candidates {
                    self.speculating(|checker| {
                        checker.apply(candidate, args.clone(), span, &mut |checker, result, _| {
                            drop(checker.reify(&result))
                        })
                    });
                }
                Some(self.call_unknown(&closure.ty, &args))
            }
        };
        if let Some(result) = result {
            then(self, result, span);
        }
    }

    /// Library functions that are not recursive are always followed: they are small, and their
    /// arithmetic is the caller's.
    fn is_too_far(&self, closure: &Closure<'a>, env: &Env<'a>) -> bool {
        let is_small = env.frame.site.is_some() && matches!(closure.callee, Callee::Lambda { .. });
        !is_small && (self.steps > SOFT_LIMIT || env.frame.depth > DEEPEST_CALL)
    }

    /// A function that is not followed is checked for any argument, unless that happens elsewhere.
    fn check_for_any_argument(&mut self, var: VarId, closure: &Closure<'a>, env: &Env<'a>) {
        self.note_callee(var);
        if env.frame.is_muted && !env.frame.is_uncovered() {
            return;
        }
        let caller = env.frame.callers.last().map_or(env.frame.subject, |it| Subject::Named(*it));
        if env.frame.site.is_some() || !self.summarised.insert((caller, var, closure.ty.clone())) {
            return;
        }
        let mut local = Closure { args: Vec::new(), ..closure.clone() };
        if let Callee::Lambda { global, .. } | Callee::Recursive { global, .. } = &mut local.callee
        {
            *global = None;
        }
        self.aside(|checker| {
            checker.path = super::Path::default();
            checker.escape(&Rc::new(local));
        });
    }

    /// Nothing is known of the result, not even that two calls with equal arguments agree.
    pub(super) fn call_unknown(&mut self, ty: &Type, args: &[Value<'a>]) -> Value<'a> {
        args.iter().for_each(|arg| drop(self.reify(arg)));
        self.may_raise_anything();
        Value::Term(self.fresh("result", &result_type(ty, args.len())))
    }

    /// The value as a term. The checker then loses sight of the closures and records in it.
    pub(super) fn reify(&mut self, value: &Value<'a>) -> Term {
        match value {
            Value::Term(term) => term.clone(),
            Value::Tuple(parts) => Term::tuple(parts.iter().map(|part| self.reify(part)).collect()),
            Value::Record(record) => {
                self.untrack(record.site);
                self.fresh("record", &record.ty)
            }
            Value::Closure(closure) => {
                self.escape(closure);
                match &closure.callee {
                    Callee::Contract(contract)
                        if closure.args.is_empty() && contract.identity.is_some() =>
                    {
                        contract.identity.clone().expect("just tested")
                    }
                    _ => self.fresh("function", &value.ty()),
                }
            }
        }
    }

    /// The closure may be called at any time, with any arguments.
    pub(super) fn escape(&mut self, closure: &Rc<Closure<'a>>) {
        let span = match &closure.callee {
            Callee::Lambda { env, global: Some(_), .. }
            | Callee::Recursive { env, global: Some(_), .. }
                if env.frame.is_muted && !env.frame.is_uncovered() && closure.args.is_empty() =>
            {
                return;
            }
            Callee::Lambda { code, .. } => code.span,
            Callee::Recursive { group, member, .. } => group[*member].1.span,
            Callee::Recurring { instance, member } => self.instances[*instance].span(*member),
            Callee::Contract(contract) => contract.span,
            Callee::Continuation(continuation, _) => continuation.span,
            Callee::Primitive { span, .. } => *span,
            Callee::MaybeShadowed(candidates) => {
                return candidates.iter().for_each(|candidate| {
                    self.speculating(|checker| checker.reify(candidate));
                });
            }
            Callee::OneOf(choices) => {
                return choices.iter().for_each(|(condition, function)| {
                    self.aside(|checker| {
                        checker.assume(condition.clone());
                        checker.reify(function);
                    });
                });
            }
        };
        self.later(|checker| {
            let args = checker.any_arguments(closure);
            let function = Value::Closure(closure.clone());
            checker.apply(&function, args, span, &mut |checker, result, _| {
                drop(checker.reify(&result))
            });
        });
    }

    /// Fresh values for the arguments that the closure still lacks.
    pub(super) fn any_arguments(&mut self, closure: &Closure<'a>) -> Vec<Value<'a>> {
        let params = match &closure.callee {
            Callee::Lambda { code, .. } => recursion::parameters(code),
            Callee::Recursive { group, member, .. } => recursion::parameters(&group[*member].1),
            _ => Vec::new(),
        };
        let fresh = |position: usize| {
            let name =
                params.get(position).map_or("argument", |var| &self.program.variable(*var).name);
            let term = self.fresh(name, &param_type(&closure.ty, position));
            self.assume_machine_integers(&term);
            Value::Term(term)
        };
        let given = closure.args.len();
        let wanted = params.len().max(given + 1);
        let positions =
            given..if params.is_empty() { wanted.max(closure_arity(closure)) } else { wanted };
        positions.map(fresh).collect()
    }

    /// Keeps a local function, to be checked at the end if nothing has called it by then.
    pub(super) fn remember(&mut self, value: &Value<'a>, env: &Env<'a>) {
        if let Value::Closure(closure) = value
            && !env.frame.is_muted
            && env.frame.site.is_none()
        {
            self.closures.push((closure.clone(), self.path.clone(), self.setting.clone()));
        }
    }

    pub(super) fn check_uncalled(&mut self) {
        while let Some((closure, path, setting)) = self.closures.pop() {
            let code = match &closure.callee {
                Callee::Lambda { code, .. } => *code,
                Callee::Recursive { group, member, .. } => &group[*member].1,
                _ => continue,
            };
            if !self.entered.contains(&std::ptr::from_ref(code)) {
                (self.path, self.setting) = (path, setting);
                self.escape(&closure);
            }
        }
    }

    /// Code outside the subset is silent unless it has something to prove.
    pub(super) fn opaque(&mut self, opaque: &Opaque, env: &Env<'a>) {
        self.may_raise_anything();
        for (var, _) in &opaque.uses {
            if let Some(value) = env.get(*var) {
                self.reify(value);
            }
        }
        let (frame, options) = (&env.frame, self.index.options);
        let is_strict = !frame.is_trusted && (frame.has_spec || options.safety || options.overflow);
        let call = opaque.uses.iter().find(|(var, _)| self.index.is_demanding(*var));
        let given = opaque.gives.iter().find(|(var, _)| self.index.asks_of_arguments(*var));
        let (uses, span) = match (call, given) {
            _ if is_strict => (opaque.reason.clone(), opaque.span),
            (_, Some((var, span))) => {
                let (reason, name) = (&opaque.reason, self.name_of(*var));
                (
                    format!(
                        "{reason}, so a module in it cannot be checked against the spec of `{name}`"
                    ),
                    *span,
                )
            }
            (Some((var, span)), _) => {
                let callee = &self.program.variable(*var).name;
                (format!("{}, so its call of `{callee}` cannot be checked", opaque.reason), *span)
            }
            (None, None) => return,
        };
        self.aside(|checker| {
            checker.path.fact = None;
            checker.demand(frame, Reason::Unsupported { uses }, span, Term::bool(false));
        });
    }
}

/// The arity of a callee that has no code.
fn closure_arity(closure: &Closure) -> usize {
    match &closure.callee {
        Callee::Contract(contract) => contract.arity,
        Callee::Primitive { primitive, .. } => primitive::arity(primitive),
        _ => 0,
    }
}

/// The parameters and bodies of `fun a -> fun b -> ..`, between which no code runs.
pub(crate) fn lambdas(code: &Expr) -> impl Iterator<Item = (VarId, &Expr)> {
    fn parts(expr: &Expr) -> Option<(VarId, &Expr)> {
        match &expr.kind {
            ExprKind::Lambda { param, body, .. } => Some((*param, body)),
            _ => None,
        }
    }
    std::iter::successors(parts(code), |(_, body)| parts(body))
}
