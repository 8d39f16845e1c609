//! Recursive functions with no spec. Each call from outside gets a copy of the code, specialised to
//! the arguments that never change, with an unknown precondition and postcondition.

use catalyst_frontend::core::{Expr, ExprKind, Type, VarId};
use catalyst_specs::logic::Term;
use catalyst_syntax::Span;

use super::cells::CellId;
use super::continuation::Continuation;
use super::path::Path;
use super::raises::Raise;
use super::scope::Fixed;
use super::value::{Callee, Env, Value, param_type, result_type};
use super::{Checker, Setting};
use crate::{Clause, Head, Role, Unknown, UnknownId, UnknownKind};

#[derive(Clone)]
pub(super) struct Instance<'a> {
    group: &'a [(VarId, Expr)],
    /// The member that was called from outside.
    first: usize,
    pub env: Env<'a>,
    entry: Path,
    setting: Setting<'a>,
    /// The cells from outside that the group writes. They act as further arguments and results.
    cells: Vec<CellId>,
    members: Vec<Option<Member<'a>>>,
}

#[derive(Clone)]
struct Member<'a> {
    /// For each parameter, its value if that never changes, or else its formal.
    params: Vec<Result<Value<'a>, Term>>,
    fixed: Fixed,
    /// The parameters that change and are functions, by position.
    continuations: Vec<(usize, Continuation)>,
    precondition: UnknownId,
    postcondition: UnknownId,
}

impl<'a> Member<'a> {
    /// The parameters, as the body sees them.
    fn values(&self, inputs: &[Term]) -> Vec<Value<'a>> {
        let mut values: Vec<Value> =
            self.params.iter().map(|param| param.clone().unwrap_or_else(Value::Term)).collect();
        for (position, continuation) in &self.continuations {
            let callee = Callee::Continuation(continuation.clone(), self.fixed.args_with(inputs));
            values[*position] = Value::closure(callee, continuation.ty.clone());
        }
        values
    }
}

impl<'a> Instance<'a> {
    pub fn code(&self, member: usize) -> &'a Expr {
        &self.group[member].1
    }

    pub fn arity(&self, member: usize) -> usize {
        parameters(&self.group[member].1).len()
    }

    pub fn span(&self, member: usize) -> Span {
        self.group[member].1.span
    }
}

/// The parameters of a curried function, including those after one that is a pattern.
pub(super) fn parameters(mut code: &Expr) -> Vec<VarId> {
    let mut found = Vec::new();
    loop {
        code = match &code.kind {
            ExprKind::Lambda { param, body, .. } => {
                found.push(*param);
                body
            }
            ExprKind::Match { scrutinee, cases, handlers }
                if matches!(scrutinee.kind, ExprKind::Var(_))
                    && handlers.is_empty()
                    && cases.len() == 1
                    && cases[0].guard.is_none() =>
            {
                &cases[0].body
            }
            _ => return found,
        };
    }
}

impl<'a> Checker<'a> {
    pub(super) fn enter_group(
        &mut self,
        group: &'a [(VarId, Expr)],
        first: usize,
        outer: &Env<'a>,
        args: Vec<Value<'a>>,
    ) -> Value<'a> {
        let (instance, site) = (self.instances.len(), outer.site(&group[0].1));
        let mut env = outer.clone();
        for (member, (var, code)) in group.iter().enumerate() {
            if self.is_known_by_spec(*var) {
                continue;
            }
            if self.recurs(group, member) {
                env.bind(
                    *var,
                    Value::closure(Callee::Recurring { instance, member }, outer.ty(&code.ty)),
                );
            } else if self.index.definition(*var).is_none() {
                let value = self.member_of(group, member, outer, None);
                env.bind(*var, value);
            }
        }
        let mut setting = self.setting.clone();
        if self.findings.escaping.contains(&site) {
            setting.barrier = self.cells.len();
        }
        let (entry, cells, members) =
            (self.path.clone(), self.carried_by(site), vec![None; group.len()]);
        self.instances.push(Instance { group, first, env, entry, setting, cells, members });
        let mark = self.accesses.len();
        let result = self.recur(instance, first, &outer.ty(&group[first].1.ty), args);
        self.note_writes(site, mark);
        result
    }

    /// A call of a member: it owes the precondition and learns the postcondition.
    pub(super) fn recur(
        &mut self,
        instance: usize,
        member: usize,
        ty: &Type,
        mut args: Vec<Value<'a>>,
    ) -> Value<'a> {
        self.raises.push(Raise::Within(instance));
        let Instance { group, env, setting, cells, .. } = &self.instances[instance];
        let (code, cells) = (&group[member].1, cells.clone());
        let (own_type, site) = (env.ty(&code.ty), env.site(code));
        if self.setting.barrier > setting.barrier {
            self.findings.escaping.insert(env.site(&group[0].1));
        }
        // Under polymorphic recursion, the copy says nothing of a call at another type.
        let is_polymorphic = *ty != own_type;
        let unknown_result = is_polymorphic.then(|| self.call_unknown(ty, &args));
        if is_polymorphic {
            let Instance { group, env, .. } = &self.instances[instance];
            self.refuse_polymorphic_recursion(group[member].0, code, &env.clone());
            args = (0..args.len())
                .map(|position| {
                    Value::Term(self.fresh("argument", &param_type(&own_type, position)))
                })
                .collect();
        }
        let defined = match self.instances[instance].members[member].clone() {
            Some(defined) => defined,
            None => self.define(instance, member, &args),
        };
        let mut inputs = Vec::new();
        for (position, (param, arg)) in defined.params.iter().zip(&args).enumerate() {
            match param {
                Ok(value) if value.is(arg) => {}
                Ok(_) => drop(self.findings.changing.insert((site, position))),
                Err(formal) if formal.ty.as_arrow().is_some() => {
                    inputs.push(self.fresh("function", &formal.ty))
                }
                Err(formal) => inputs.extend(self.leaves_like(arg, formal)),
            }
        }
        inputs.extend(self.contents(&cells));
        let known = defined.fixed.args_with(&inputs);
        for (position, continuation) in &defined.continuations {
            self.pass_continuation(continuation, &known, &args[*position]);
        }
        let head = Head::Holds(known);
        self.out.clauses.push(Clause {
            context: self.context(),
            unknown: defined.precondition,
            head,
        });
        let result = self.fresh("result", &result_type(&own_type, args.len()));
        self.assume_machine_integers(&result);
        let all = [inputs, vec![result.clone()], self.forget(cells)].concat();
        if !is_polymorphic {
            self.assume_unknown(defined.postcondition, &defined.fixed.args_with(&all));
        }
        unknown_result.unwrap_or(Value::Term(result))
    }

    /// Makes a member's unknowns, and checks its body against them.
    fn define(&mut self, instance: usize, member: usize, args: &[Value<'a>]) -> Member<'a> {
        let Instance { group, first, env, entry, setting, cells, .. } = &self.instances[instance];
        let (group, (var, code)) = (*group, &group[member]);
        let (entry, setting, cells) = (entry.clone(), setting.clone(), cells.clone());
        let is_own_frame = member == *first || !self.index.is_hidden(*var);
        let env = if is_own_frame {
            env.clone()
        } else {
            env.within(self.frame_of(*var, code.span, &env.frame))
        };
        let ty = env.ty(&code.ty);
        self.entered.insert(std::ptr::from_ref(code));
        self.aside(|checker| {
            (checker.path, checker.setting) = (entry, setting);
            let params = checker.split_parameters(code, args, &env);
            let mut fixed = checker.fixed_values(group, code, &params, args, &cells, &env);
            let is_function = |formal: &Term| formal.ty.as_arrow().is_some();
            let functions: Vec<(usize, Type)> = params
                .iter()
                .enumerate()
                .filter_map(|(position, param)| {
                    Some((position, param.clone().err().filter(is_function)?.ty))
                })
                .collect();
            if !functions.is_empty() {
                fixed.keep_initial_values();
            }
            let changing = params.iter().filter_map(|param| param.clone().err());
            let inputs: Vec<Term> = changing.chain(checker.forget(cells.iter().copied())).collect();
            let result = checker.fresh("v", &result_type(&ty, args.len()));
            let outputs: Vec<Term> = [result.clone()]
                .into_iter()
                .chain(cells.iter().map(|cell| checker.fresh_content(*cell)))
                .collect();
            let span = env.frame.site.unwrap_or(checker.program.variable(*var).span);
            let names: Vec<_> = parameters(code)
                .iter()
                .map(|param| checker.program.variable(*param).name.clone())
                .collect();
            let mut unknown = |kind: UnknownKind, outputs: &[Term]| {
                checker.new_unknown(Unknown {
                    kind,
                    span,
                    params: names.clone(),
                    formals: fixed.formals_with(&inputs, outputs),
                    conditions: Vec::new(),
                })
            };
            let (precondition, postcondition) = (
                unknown(UnknownKind::Precondition(*var), &[]),
                unknown(UnknownKind::Postcondition(*var), &outputs),
            );
            let continuations = functions
                .into_iter()
                .map(|(position, ty)| (position, checker.continuation(ty, &fixed, &inputs, span)))
                .collect();
            let defined = Member { params, fixed, continuations, precondition, postcondition };
            checker.instances[instance].members[member] = Some(defined.clone());

            let mark = checker.out.facts.len();
            checker.assume_unknown(precondition, &defined.fixed.args_with(&inputs));
            inputs.iter().for_each(|input| checker.assume_machine_integers(input));
            let values = defined.values(&inputs);
            let function = Value::closure(Callee::Lambda { code, env, global: None }, ty);
            checker.apply(&function, values, code.span, &mut |checker, value, _| {
                let all = [
                    inputs.clone(),
                    checker.leaves_like(&value, &result),
                    checker.contents(&cells),
                ]
                .concat();
                let head = Head::Holds(defined.fixed.args_with(&all));
                checker.out.clauses.push(Clause {
                    context: checker.context(),
                    unknown: postcondition,
                    head,
                });
            });
            checker.note_conditions(&[precondition, postcondition], mark);
            defined
        })
    }

    fn split_parameters(
        &mut self,
        code: &'a Expr,
        args: &[Value<'a>],
        env: &Env<'a>,
    ) -> Vec<Result<Value<'a>, Term>> {
        let ty = env.ty(&code.ty);
        let split =
            parameters(code).into_iter().zip(args).enumerate().map(|(position, (param, arg))| {
                match self.findings.changing.contains(&(env.site(code), position)) {
                    true => {
                        Err(self
                            .fresh(&self.program.variable(param).name, &param_type(&ty, position)))
                    }
                    false => Ok(arg.clone()),
                }
            });
        split.collect()
    }

    fn fixed_values(
        &mut self,
        group: &'a [(VarId, Expr)],
        code: &'a Expr,
        params: &[Result<Value<'a>, Term>],
        args: &[Value<'a>],
        cells: &[CellId],
        env: &Env<'a>,
    ) -> Fixed {
        let mut fixed = Fixed::default();
        let names =
            parameters(code).into_iter().map(|param| self.program.variable(param).name.clone());
        let names: Vec<_> = names.collect();
        for (name, value) in
            names.iter().zip(params).filter_map(|(name, param)| Some((name, param.as_ref().ok()?)))
        {
            match value.as_term() {
                Some(term) => self.fix_term(&mut fixed, &term, name, Role::Static),
                None => self.fix_value(&mut fixed, value, name, cells, 0),
            }
        }
        group.iter().for_each(|(_, code)| self.fix_mentions(&mut fixed, code, env, cells, 0));
        if std::mem::take(&mut self.is_describing) {
            return fixed;
        }
        for (name, arg) in names.iter().zip(args) {
            arg.as_term().iter().for_each(|initial| {
                self.fix_term(&mut fixed, initial, &format!("{name}0"), Role::Initial)
            });
        }
        self.contents(cells)
            .iter()
            .for_each(|initial| self.fix_term(&mut fixed, initial, "initial", Role::Initial));
        self.fix_parameters(&mut fixed);
        fixed
    }
}
