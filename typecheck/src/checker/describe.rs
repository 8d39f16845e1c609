//! Runs that watch one function with no spec: what it returns, and what it is called with.

use catalyst_frontend::core::{Expr, ExprKind, Pattern, PatternKind, Type, VarId};
use catalyst_specs::logic::Term;

use super::recursion::parameters;
use super::value::{Callee, Closure, Env, Frame, Value, leaves, param_type, result_type};
use super::{Checker, settle};
use crate::index::for_each_mention;
use crate::{
    Call, Clause, Constraints, Description, Fact, Formal, Head, Index, Role, Subject, Task,
    Unknown, UnknownKind, Unspecified,
};

pub(super) struct Watch<'a> {
    function: Unspecified<'a>,
    /// Whether the function is still to be described, where its definition is met.
    is_wanted: bool,
    description: Option<Description>,
    calls: Vec<Call>,
}

pub(crate) fn describe<'a>(
    index: &'a Index<'a>,
    function: &Unspecified<'a>,
) -> Option<Description> {
    let task = &function.task;
    let checker = settle(index, task.subject, |checker| {
        checker.watch(function, true);
        let (env, Some(definition)) = (checker.top_level(task), task.definition) else { return };
        match task.subject {
            Subject::Named(var) if var == function.var => {
                let env = env.within(Frame { has_spec: true, ..Frame::clone(&env.frame) });
                if let Some(value) = checker.unspecified_function(definition, &env) {
                    checker.describe(&value, Vec::new());
                }
            }
            Subject::Named(var) if index.is_hidden(var) => {
                checker.check_unspecified(definition, env)
            }
            _ => checker.check_task(task),
        }
    });
    let is_spent = checker.is_spent();
    let description = checker.watch?.description.filter(|_| !is_spent)?;
    Some(Description { constraints: checker.out, ..description })
}

pub(crate) fn calls<'a>(
    index: &'a Index<'a>,
    task: &Task<'a>,
    function: &Unspecified<'a>,
) -> (Constraints, Vec<Call>) {
    let checker = settle(index, task.subject, |checker| {
        checker.watch(function, false);
        checker.check_task(task);
    });
    (checker.out, checker.watch.map_or(Vec::new(), |watch| watch.calls))
}

impl<'a> Checker<'a> {
    /// Describes the watched function, if it is in this group. It sees each variable of the
    /// enclosing code under its own name, since a spec can only speak of those.
    pub(super) fn watch_group(&mut self, group: &'a [(VarId, Expr)], env: &Env<'a>) {
        let Some(Watch { function, is_wanted: true, .. }) = self.watch else { return };
        let Some(member) = group.iter().position(|(var, _)| *var == function.var) else { return };
        let subject = Subject::Named(function.var);
        self.later(|checker| {
            let frame = Frame { subject, has_spec: true, ..Frame::clone(&env.frame) };
            let (mut env, mut captured) = (env.within(frame), Vec::new());
            for (var, value) in values_in_sight(function.code, &env) {
                let named = checker.fresh(&checker.program.variable(var).name, &value.ty);
                checker.assume(named.equals(&value));
                env.bind(var, Value::Term(named.clone()));
                captured.push((var, named));
            }
            let value = checker.member_of(group, member, &env, None);
            checker.describe(&value, captured);
        });
    }

    pub(super) fn watch_call(&mut self, closure: &Closure<'a>, args: &[Value<'a>]) {
        let Some(Watch { function: Unspecified { code, .. }, .. }) = self.watch else { return };
        let (span, env) = match &closure.callee {
            Callee::Lambda { code, env, .. } => (code.span, env),
            Callee::Recursive { group, member, env, .. } => (group[*member].1.span, env),
            Callee::Recurring { instance, member } => {
                (self.instances[*instance].span(*member), &self.instances[*instance].env)
            }
            _ => return,
        };
        if span != code.span {
            return;
        }
        let captured = values_in_sight(code, env);
        let term = |arg: &Value| arg.as_term().unwrap_or_else(|| self.fresh("value", &arg.ty()));
        let call =
            Call { args: args.iter().map(term).collect(), captured, context: self.context() };
        self.watch.iter_mut().for_each(|watch| watch.calls.push(call.clone()));
    }

    fn watch(&mut self, function: &Unspecified<'a>, is_wanted: bool) {
        self.watch =
            Some(Watch { function: *function, is_wanted, description: None, calls: Vec::new() });
    }

    fn describe(&mut self, function: &Value<'a>, captured: Vec<(VarId, Term)>) {
        let (Value::Closure(closure), Some(watch)) = (function, &mut self.watch) else { return };
        watch.is_wanted = false;
        let (Unspecified { var, code, .. }, first_call) = (watch.function, watch.calls.len());
        let first_obligation = self.out.obligations.len();
        let is_recursive =
            matches!(closure.callee, Callee::Recursive { .. }) && closure.args.is_empty();
        let (ty, own) = (function.ty(), parameters(code));
        // Code that is not recursive may leave some arguments to the function that it returns.
        let is_taken = |position: &usize| match is_recursive {
            true => *position < own.len(),
            false => result_type(&ty, *position).as_arrow().is_some(),
        };
        let params: Vec<Term> = (0..)
            .take_while(is_taken)
            .map(|at| self.named(code, own.get(at).copied(), &[], &param_type(&ty, at)))
            .collect();
        params.iter().for_each(|param| self.assume_machine_integers(param));
        let args = params.iter().cloned().map(Value::Term).collect();
        let entry = self.out.facts.len();
        self.out.facts.push(Fact { parent: self.path.fact, ..Fact::plain(Term::bool(true)) });
        self.path.fact = Some(entry);
        let outcome = match is_recursive {
            true => self.describe_recursive(var, function, args),
            false => Some(self.describe_plain(var, function, args, &captured)),
        };
        let exit = self.context();
        let (Some((result, postcondition)), Some(watch)) = (outcome, &mut self.watch) else {
            return;
        };
        watch.description = Some(Description {
            constraints: Constraints::default(),
            params,
            captured,
            result,
            entry,
            postcondition,
            exit,
            obligations: first_obligation..self.out.obligations.len(),
            recursive_calls: watch.calls.drain(first_call..).skip(1).collect(),
        });
    }

    /// A fresh value for the part of a parameter at `path`, named as the code names it.
    fn named(&mut self, code: &Expr, param: Option<VarId>, path: &[usize], ty: &Type) -> Term {
        if let Type::Tuple(parts) = ty {
            let part = |(index, ty)| self.named(code, param, &[path, &[index]].concat(), ty);
            return Term::tuple(parts.iter().enumerate().map(part).collect());
        }
        let mut names = Vec::from_iter(param.filter(|_| path.is_empty()));
        code.walk(&mut |inner| {
            let ExprKind::Match { scrutinee, cases, .. } = &inner.kind else { return };
            let is_param =
                |part: &Expr| matches!(part.kind, ExprKind::Var(var) if Some(var) == param);
            let whole = match &scrutinee.kind {
                ExprKind::Tuple(parts) => {
                    parts.iter().position(is_param).map(|index| [&[index], path].concat())
                }
                _ => is_param(scrutinee).then(|| path.to_vec()),
            };
            names.extend(cases.iter().filter_map(|case| bound_at(&case.pattern, whole.as_ref()?)));
        });
        let mut names = names.into_iter().map(|var| &*self.program.variable(var).name);
        self.fresh(names.find(|name| *name != "_").unwrap_or("_"), ty)
    }

    /// The postcondition is the last thing that a call learns.
    fn describe_recursive(
        &mut self,
        var: VarId,
        function: &Value<'a>,
        args: Vec<Value<'a>>,
    ) -> Option<(Term, Term)> {
        let mut outcome = None;
        self.is_describing = true;
        self.apply(function, args, self.program.variable(var).span, &mut |checker, value, _| {
            let learnt = checker.path.fact.map(|fact| checker.out.facts[fact].formula.clone());
            outcome = value.as_term().zip(learnt);
        });
        outcome
    }

    fn describe_plain(
        &mut self,
        var: VarId,
        function: &Value<'a>,
        args: Vec<Value<'a>>,
        captured: &[(VarId, Term)],
    ) -> (Term, Term) {
        let (span, mark) = (self.program.variable(var).span, self.out.facts.len());
        let start = self.path.clone();
        let given = args.iter().filter_map(Value::as_term);
        let given = given.chain(captured.iter().map(|(_, term)| term.clone()));
        let inputs: Vec<Term> = given.flat_map(|term| leaves(&term)).collect();
        let result = self.fresh("v", &result_type(&function.ty(), args.len()));
        let formals = (inputs.iter().map(|term| Formal::new(term.clone(), Role::Input)))
            .chain(leaves(&result).into_iter().map(|term| Formal::new(term, Role::Output)));
        let unknown = self.new_unknown(Unknown {
            kind: UnknownKind::Postcondition(var),
            span,
            params: Vec::new(),
            formals: formals.collect(),
            conditions: Vec::new(),
        });
        self.apply(function, args, span, &mut |checker, value, _| {
            let head = Head::Holds([inputs.clone(), checker.leaves_like(&value, &result)].concat());
            checker.out.clauses.push(Clause { context: checker.context(), unknown, head });
        });
        self.note_conditions(&[unknown], mark);
        let all = [inputs, leaves(&result)].concat();
        self.path = start;
        self.assume_unknown(unknown, &all);
        (result, unknown.apply(&all))
    }
}

fn bound_at(pattern: &Pattern, path: &[usize]) -> Option<VarId> {
    match (&pattern.kind, path) {
        (PatternKind::Bind(var, _), []) => Some(*var),
        (PatternKind::Bind(_, inner), _) => bound_at(inner, path),
        (PatternKind::Tuple(parts), [index, rest @ ..]) => bound_at(parts.get(*index)?, rest),
        _ => None,
    }
}

/// The local variables from outside the code that it mentions, where they hold plain data.
fn values_in_sight(code: &Expr, env: &Env) -> Vec<(VarId, Term)> {
    let mut found: Vec<(VarId, Term)> = Vec::new();
    for_each_mention(code, &mut |var, _| {
        let term = env.get(var).and_then(Value::as_term);
        let is_new = found.iter().all(|(known, _)| *known != var);
        let is_data = |term: &Term| leaves(term) == [term.clone()] && term.ty.as_arrow().is_none();
        found.extend(term.filter(|term| is_new && is_data(term)).map(|term| (var, term)));
    });
    found
}
