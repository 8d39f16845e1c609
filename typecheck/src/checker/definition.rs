//! Checking definitions, at the top level and local, against their specs.

use std::rc::Rc;

use catalyst_frontend::core::{
    Binding, Expr, ExprKind, Origin, Pattern, PatternKind, Type, TypeMap, VarId,
};
use catalyst_specs::logic::{Node, Refined, RelationKind, Spec, Term, Trust};
use catalyst_syntax::Span;

use super::Checker;
use super::callback::Blame;
use super::contract::Contract;
use super::path::Path;
use super::refined::{goals, spine};
use super::value::{Callee, Env, Frame, Value, param_type};
use crate::index::{Definition, for_each_mention};
use crate::{Clause, Entry, Head, Reason, Subject, Task, Unknown, UnknownId, UnknownKind};

impl<'a> Checker<'a> {
    pub(super) fn check_task(&mut self, task: &Task<'a>) {
        let env = self.top_level(task);
        let named = match (task.subject, task.definition) {
            (Subject::Named(var), Some(Definition::Let(binding))) => {
                binding.pattern.as_name().and(Some(var))
            }
            (Subject::Named(var), _) => Some(var),
            (Subject::Anonymous(_), _) => None,
        };
        match (named, task.definition) {
            (Some(var), _) if self.index.is_hidden(var) => {}
            (Some(var), Some(definition)) if self.index.is_specified(var) => {
                self.check_code(var, definition.value(), &env)
            }
            (Some(var), None) => self.check_declared(var, &env),
            (_, Some(definition)) => self.check_unspecified(definition, env),
            (None, None) => {}
        }
        self.check_uncalled();
    }

    pub(super) fn top_level(&mut self, task: &Task<'a>) -> Env<'a> {
        self.code = task.definition.map(Definition::value);
        let language = self.program.unit(task.unit).language;
        Env::new(Frame::of(task.subject, language))
    }

    pub(super) fn unspecified_function(
        &mut self,
        definition: Definition<'a>,
        env: &Env<'a>,
    ) -> Option<Value<'a>> {
        match definition {
            Definition::Rec(group, member)
                if matches!(group[member].1.kind, ExprKind::Lambda { .. }) =>
            {
                Some(self.member_of(group, member, env, None))
            }
            _ => self.eval(definition.value(), env),
        }
    }

    /// Anyone may use the value in any way.
    pub(super) fn check_unspecified(&mut self, definition: Definition<'a>, mut env: Env<'a>) {
        let (subject, outside) = (self.setting.root, self.context());
        self.setting.entry = Some(self.out.entries.len());
        self.out.entries.push(Entry {
            subject,
            spec: None,
            params: Vec::new(),
            outside,
            preconditions: Vec::new(),
            postconditions: Vec::new(),
        });
        if let Definition::Let(binding) = definition {
            env = self.under_specs_of(&binding.pattern, &env);
        }
        let Some(value) = self.unspecified_function(definition, &env) else { return };
        if let Definition::Let(binding) = definition {
            if self.destructure(&binding.pattern, value.clone(), &mut env).is_none() {
                return;
            }
            if binding.pattern.as_name().is_none() {
                self.check_pattern_specs(&binding.pattern, binding.value.span, &mut env);
                let plain =
                    definition.variables().into_iter().filter(|var| !self.index.has_spec(*var));
                let values: Vec<Value> = plain.filter_map(|var| env.get(var).cloned()).collect();
                return values.iter().for_each(|value| drop(self.reify(value)));
            }
        }
        let Value::Closure(closure) = &value else { return drop(self.reify(&value)) };
        let args = self.any_arguments(closure);
        let params: Vec<Term> = args.iter().filter_map(Value::as_term).collect();
        let preconditions = match subject {
            Subject::Named(var) => self.assumed_safe(var, &value.ty(), &params, &env),
            Subject::Anonymous(_) => Vec::new(),
        };
        self.out.entries[0].params = params;
        self.out.entries[0].preconditions = preconditions.clone();
        self.later(|checker| {
            checker.assume(Term::all(preconditions));
            checker.apply(&value, args, definition.value().span, &mut |checker, result, _| {
                drop(checker.reify(&result))
            });
        });
    }

    fn check_declared(&mut self, var: VarId, env: &Env<'a>) {
        let variable = self.program.variable(var);
        if variable.origin != Origin::Parameter
            && self.specs.of(var).iter().any(|spec| spec.trust == Trust::Claimed)
        {
            let uses = "`external`, which has no code to check (write `assume` before its spec to trust it)".to_owned();
            self.demand(&env.frame, Reason::Unsupported { uses }, variable.span, Term::bool(false));
        }
    }

    /// Runs the code once for each spec. Its own spec is assumed only where it is called.
    fn check_code(&mut self, var: VarId, code: &'a Expr, outer: &Env<'a>) {
        self.for_each_spec(var, outer, |checker, env, check| match &code.kind {
            ExprKind::Lambda { .. } => {
                check(
                    checker,
                    Value::closure(
                        Callee::Lambda { code, env: env.clone(), global: None },
                        env.ty(&code.ty),
                    ),
                    code.span,
                );
            }
            _ => checker.flow(code, env, check),
        });
    }

    fn check_computed(&mut self, var: VarId, value: &Value<'a>, span: Span, outer: &Env<'a>) {
        let ty = &self.program.variable(var).ty;
        self.for_each_spec(var, outer, |checker, env, check| {
            check(checker, value.at(&env.ty(ty)), span)
        });
    }

    /// `produce` passes the definition's value to the check that it is given.
    fn for_each_spec(
        &mut self,
        var: VarId,
        outer: &Env<'a>,
        mut produce: impl FnMut(&mut Self, &Env<'a>, super::Then<'_, 'a>),
    ) {
        let (variable, subject) = (self.program.variable(var), Subject::Named(var));
        for (position, spec) in
            self.specs.of(var).iter().enumerate().filter(|(_, spec)| spec.trust != Trust::Safety)
        {
            let is_trusted = self.index.is_assumed(var, spec);
            let ty = outer.ty(&spec.ty);
            let mut types = TypeMap::default();
            outer.ty(&variable.ty).matches(&ty, &mut types);
            let env = outer.at(&types).within(Frame {
                subject,
                has_spec: true,
                is_trusted,
                ..Frame::clone(&outer.frame)
            });
            self.later(|checker| {
                (checker.setting.root, checker.setting.spec) = (subject, Some(spec));
                checker.enter_spec(var, position, &ty, &env, &mut produce);
            });
        }
    }

    fn enter_spec(
        &mut self,
        var: VarId,
        position: usize,
        ty: &Type,
        env: &Env<'a>,
        produce: &mut impl FnMut(&mut Self, &Env<'a>, super::Then<'_, 'a>),
    ) {
        let spec: &'a Spec = &self.specs.of(var)[position];
        let captures = self.captures(&spec.refined, env);
        let parts = spine(&spec.refined).0;
        let params: Vec<Term> = parts
            .iter()
            .enumerate()
            .map(|(index, part)| self.fresh_for(part, &param_type(ty, index)))
            .collect();
        let mut named = captures.clone();
        parts.iter().zip(&params).for_each(|(part, term)| self.declare(part, term, &mut named));
        let preconditions =
            parts.iter().flat_map(|part| goals(part, &named)).map(|goal| goal.formula).collect();
        let postconditions =
            goals(spine(&spec.refined).1, &named).into_iter().map(|goal| goal.formula).collect();
        let is_safe = Term::all(self.assumed_safe(var, ty, &params, env));
        self.assume(is_safe);
        self.setting.types = Rc::new(named);
        self.setting.entry = Some(self.out.entries.len());
        let entry = Entry {
            subject: Subject::Named(var),
            spec: Some(position),
            params: params.clone(),
            outside: self.context(),
            preconditions,
            postconditions,
        };
        self.out.entries.push(entry);
        let span = self.index.span_of(Subject::Named(var));
        let blame = Blame {
            env: env.clone(),
            reason: Reason::Postcondition(var),
            span,
            guard: None,
            is_also_demanded: true,
        };
        produce(self, env, &mut |checker, value, span| match params.is_empty() {
            true => checker.check_value(&value, &spec.refined, ty, &captures, &blame, span),
            false => drop(checker.check_function_on(
                params.clone(),
                &value,
                &spec.refined,
                ty,
                &captures,
                &blame,
            )),
        });
    }

    /// `let f = code` in a function, where `f` has a spec.
    pub(super) fn local_with_spec(
        &mut self,
        var: VarId,
        binding: &'a Binding,
        env: &Env<'a>,
    ) -> Option<Value<'a>> {
        let code = &binding.value;
        if matches!(code.kind, ExprKind::Lambda { .. }) && self.index.is_specified(var) {
            self.check_local_code(var, code, env);
            return Some(self.local_contract(var, self.runs_after(code), env));
        }
        let value = self.eval(code, &self.under_specs_of(&binding.pattern, env))?;
        Some(self.computed_with_spec(var, value, code.span, env))
    }

    /// The scope for computing what a pattern binds. If some of its variables have specs, that code's
    /// assertions are to be proved, and those variables fail with it.
    pub(super) fn under_specs_of(&self, pattern: &Pattern, env: &Env<'a>) -> Env<'a> {
        let mut claimed = Vec::new();
        pattern.walk(&mut |inner| {
            if let PatternKind::Bind(var, _) = inner.kind
                && self.index.is_specified(var)
                && !self.index.is_library(var)
                && self.specs.of(var).iter().any(|spec| spec.trust == Trust::Claimed)
            {
                claimed.push(var);
            }
        });
        if claimed.is_empty() || !is_checked(env) {
            return env.clone();
        }
        let callers = [&env.frame.callers[..], &claimed].concat();
        env.within(Frame { has_spec: true, callers, ..Frame::clone(&env.frame) })
    }

    pub(super) fn check_pattern_specs(&mut self, pattern: &Pattern, span: Span, env: &mut Env<'a>) {
        pattern.walk(&mut |inner| {
            if let PatternKind::Bind(var, _) = inner.kind
                && self.index.has_spec(var)
                && let Some(value) = env.get(var).cloned()
            {
                let value = self.computed_with_spec(var, value, span, env);
                env.bind(var, value);
            }
        });
    }

    fn computed_with_spec(
        &mut self,
        var: VarId,
        value: Value<'a>,
        span: Span,
        env: &Env<'a>,
    ) -> Value<'a> {
        if !self.index.is_specified(var) {
            return value;
        }
        if is_checked(env) && !self.index.is_library(var) {
            self.check_computed(var, &value, span, env);
        } else {
            self.refuse_local_spec(var, &env.frame);
            self.reify(&value);
        }
        let specs = self.specs_for_callers(var);
        if specs.iter().any(|spec| matches!(spec.refined, Refined::Function { .. })) {
            return self.local_contract(var, 0, env);
        }
        if let Some(term) = value.as_term().filter(|_| !rests_on_unchosen_relations(&specs, env)) {
            for spec in specs
                .into_iter()
                .filter(|spec| self.index.is_assumed(var, spec) && env.ty(&spec.ty) == term.ty)
            {
                let mut substitution = self.captures(&spec.refined, env);
                self.declare(&spec.refined, &term, &mut substitution);
                self.assume_refined(&spec.refined, &term, &substitution, span, env);
            }
        }
        value
    }

    fn check_local_code(&mut self, var: VarId, code: &'a Expr, env: &Env<'a>) {
        if is_checked(env) && !self.index.is_library(var) {
            return self.check_code(var, code, env);
        }
        self.refuse_local_spec(var, &env.frame);
        // The code was checked with the enclosing function. Here it is not run, so whatever it
        // holds of the caller's is lost from sight.
        let mut held = Vec::new();
        for_each_mention(code, &mut |mentioned, _| {
            held.extend(env.get(mentioned).filter(|_| !self.index.has_spec(mentioned)))
        });
        held.into_iter().for_each(|value| drop(self.reify(value)));
    }

    /// A value with no code that comes into scope inside an expression, such as a local functor's
    /// parameter. It is another value each time, and its specs hold only from here on.
    pub(super) fn local_declaration(&mut self, var: VarId, env: &Env<'a>) -> Value<'a> {
        let variable = self.program.variable(var);
        let specs = self.specs_for_callers(var);
        if specs.iter().any(|spec| matches!(spec.refined, Refined::Function { .. })) {
            return self.local_contract(var, 0, env);
        }
        let mut contract =
            self.contract(Some(var), variable.name.clone(), &specs, variable.span, env);
        contract.is_doubted = rests_on_unchosen_relations(&specs, env);
        self.specified_value(&contract, &env.ty(&variable.ty))
    }

    fn local_contract(&mut self, var: VarId, runs_after: usize, env: &Env<'a>) -> Value<'a> {
        let variable = self.program.variable(var);
        let specs = self.specs_for_callers(var);
        let mut contract =
            self.contract(Some(var), variable.name.clone(), &specs, variable.span, env);
        contract.is_doubted = rests_on_unchosen_relations(&specs, env);
        let ty = env.ty(&variable.ty);
        match contract.arity {
            // Its spec says nothing of calls, and is not to be assumed of the value itself.
            0 => Value::Term(self.fresh(&variable.name, &ty)),
            _ => Value::closure(Callee::Contract(Rc::new(Contract { runs_after, ..contract })), ty),
        }
    }

    pub(super) fn local_group(&mut self, group: &'a [(VarId, Expr)], env: &mut Env<'a>) {
        for (var, code) in group.iter().filter(|(var, _)| self.index.has_spec(*var)) {
            let contract = self.local_contract(*var, self.runs_after(code), env);
            env.bind(*var, contract);
        }
        let with_contracts = env.clone();
        self.watch_group(group, env);
        for (member, (var, code)) in
            group.iter().enumerate().filter(|(_, (var, _))| !self.index.has_spec(*var))
        {
            if let ExprKind::Opaque(opaque) = &code.kind {
                self.opaque(opaque, &with_contracts);
            }
            let value = self.member_of(group, member, &with_contracts, None);
            self.remember(&value, env);
            env.bind(*var, value);
        }
        for (var, code) in group.iter().filter(|(var, _)| self.index.has_spec(*var)) {
            self.check_local_code(*var, code, env);
        }
    }

    /// The specs in an application of a library functor hold only if the argument meets the specs
    /// of the parameter. That is never demanded, so it is a guard.
    pub(super) fn functor_guard(&mut self, var: VarId) -> Option<UnknownId> {
        let arguments = self.index.library_arguments(var)?;
        if let Some(known) = self.functor_guards.get(&arguments.first().copied()) {
            return Some(*known);
        }
        let span = self.program.variable(var).span;
        let guard = self.new_unknown(Unknown {
            kind: UnknownKind::Guard,
            span,
            params: Vec::new(),
            formals: Vec::new(),
            conditions: Vec::new(),
        });
        self.functor_guards.insert(arguments.first().copied(), guard);
        let constants = self.constants.len();
        self.later(|checker| {
            checker.path = Path::default();
            if arguments.is_empty() {
                let head = Head::Requires(vec![Term::bool(false)]);
                checker.out.clauses.push(Clause {
                    context: checker.context(),
                    unknown: guard,
                    head,
                });
            }
            arguments.iter().for_each(|argument| checker.check_argument(*argument, guard));
        });
        self.constants.truncate(constants);
        Some(guard)
    }

    fn check_argument(&mut self, argument: VarId, guard: UnknownId) {
        let variable = self.program.variable(argument);
        let (subject, language) =
            (Subject::Named(argument), self.program.unit(variable.unit).language);
        let env = Env::new(Frame::of(subject, language).silenced());
        let reason = Reason::Callback { callee: variable.name.clone() };
        let blame = Blame {
            env: env.clone(),
            reason,
            span: variable.span,
            guard: Some(guard),
            is_also_demanded: false,
        };
        for spec in self.specs_for_callers(argument) {
            let value = self.lookup(argument, &spec.ty, variable.span, &env);
            let captures = self.captures(&spec.refined, &env);
            self.check_value(&value, &spec.refined, &spec.ty, &captures, &blame, variable.span);
        }
    }
}

/// Whether local specs mention a relation variable of the function around them, while that function
/// is being followed for a caller. The variable then stands for another relation at each call.
fn rests_on_unchosen_relations(specs: &[&Spec], env: &Env) -> bool {
    let is_open = |spec: &&Spec| {
        let mut is_outer = |node: Node| match node {
            Node::Relation(relation) => {
                matches!(*relation.kind, RelationKind::Variable(_))
                    && spec.relation_vars.iter().all(|own| own.kind != relation.kind)
            }
            _ => false,
        };
        spec.refined.conjuncts().iter().any(|part| Node::Term(&part.formula).any(&mut is_outer))
    };
    !is_checked(env) && specs.iter().any(is_open)
}

/// Local specs are proved when their own top-level definition is checked, not where it is called.
fn is_checked(env: &Env) -> bool {
    !env.frame.is_muted && env.frame.site.is_none()
}
