//! The rules for expressions and statements.
//!
//! `flow` is the checking judgement: it takes what is expected of a value into each branch, so that
//! a failure names the branch. `eval` is the synthesising one, and joins the branches.

use std::sync::Arc;

use catalyst_frontend::core::{Expr, ExprKind, Literal, Origin, Statement, Type, VarId};
use catalyst_specs::logic::{Term, TermKind};
use catalyst_syntax::Span;

use super::value::{Callee, Env, Slot, Value};
use super::{Checker, Then};
use crate::Reason;

/// A term with more nodes is given a name, since using it twice would double it.
const LARGEST_UNNAMED_TERM: usize = 24;

impl<'a> Checker<'a> {
    pub(super) fn flow(&mut self, expr: &'a Expr, env: &Env<'a>, then: Then<'_, 'a>) {
        if !self.step() {
            return;
        }
        match &expr.kind {
            // T-If: each branch knows how the test came out.
            ExprKind::If { condition, then: yes, otherwise } => {
                let Some(test) = self.eval_term(condition, env) else { return };
                let fork = self.path.clone();
                for (known, branch) in [(test.clone(), yes), (test.negated(), otherwise)] {
                    if known.as_bool() != Some(false) {
                        self.path = fork.clone();
                        self.assume(known);
                        self.flow(branch, env, then);
                    }
                }
            }
            ExprKind::Match { scrutinee, cases, handlers } => {
                self.matching(expr, scrutinee, cases, handlers, env, then)
            }
            // T-Let: the body sees the bound value itself, so there is no type to generalise.
            ExprKind::Block { statements, result } => {
                let mut env = env.clone();
                if statements.iter().all(|statement| self.statement(statement, &mut env).is_some())
                {
                    self.flow(result, &env, then);
                }
            }
            // T-App: see `apply`.
            ExprKind::Apply { function, args } => {
                if let Some((called, labels)) = expr.as_labelled_foreign()
                    && let ExprKind::Foreign { name, maybe } = &called.kind
                {
                    let value = self.foreign(name, *maybe, &labels, called, env);
                    return then(self, value, expr.span);
                }
                let Some(mut values) = self.operands([&**function].into_iter().chain(args), env)
                else {
                    return;
                };
                let mut function = self.through_alias(values.remove(0), function, env);
                if let Some(access) = self.index.unchecked_access(expr) {
                    function = self.without_bounds_check(access, function, expr.span, env);
                }
                let ty = env.ty(&expr.ty);
                self.apply(&function, values, expr.span, &mut |checker, result, _| {
                    let result = checker.retyped(result, &ty);
                    then(checker, result, expr.span);
                });
            }
            _ => {
                if let Some(value) = self.eval(expr, env) {
                    then(self, value, expr.span);
                }
            }
        }
    }

    /// The value of the expression, or nothing if it never returns.
    pub(super) fn eval(&mut self, expr: &'a Expr, env: &Env<'a>) -> Option<Value<'a>> {
        self.step().then_some(())?;
        let ty = env.ty(&expr.ty);
        let term = match &expr.kind {
            ExprKind::Var(var) => return Some(self.lookup(*var, &ty, expr.span, env)),
            ExprKind::Literal(literal) => Term::new(TermKind::Literal(literal.clone()), ty),
            // T-Lam: the body is checked where the closure is called, or where it escapes.
            ExprKind::Lambda { .. } => {
                let closure = Value::closure(
                    Callee::Lambda { code: expr, env: env.clone(), global: None },
                    ty,
                );
                self.remember(&closure, env);
                return Some(closure);
            }
            ExprKind::Tuple(parts) => return Some(Value::Tuple(self.operands(parts, env)?.into())),
            ExprKind::Construct(id, args) => {
                let args = self.operands(args, env)?;
                return Some(self.construct(*id, &args, ty, env.site(expr)));
            }
            ExprKind::List(items) => {
                let items = self.operand_terms(items, env)?;
                self.list(items, ty)
            }
            ExprKind::Array(items) => {
                let count = self.operand_terms(items, env)?.len();
                let array = self.fresh("array", &ty);
                self.assume(length(&array).equals(&Term::int(count as i128)));
                array
            }
            ExprKind::Field { record, constructor, index } => {
                let record = self.eval(record, env)?;
                self.read_field(&record, *constructor, *index, &ty)
            }
            ExprKind::Assign { record, index, value, .. } => {
                let operands = self.operands([&**record, &**value], env)?;
                self.write_field(&operands[0], *index, &operands[1]);
                return Some(Value::unit());
            }
            ExprKind::If { condition, then, otherwise } => {
                return self.conditional(condition, [then, otherwise], &ty, env);
            }
            ExprKind::Match { .. } | ExprKind::Block { .. } | ExprKind::Apply { .. } => {
                return self.joined(&ty, |checker, then| checker.flow(expr, env, then));
            }
            ExprKind::While { condition, body } => {
                return self.while_loop(expr, condition, body, env);
            }
            ExprKind::For { index, from, to, upward, body } => {
                let bounds = self.operand_terms([&**from, &**to], env)?;
                return Some(self.for_loop(
                    expr,
                    *index,
                    [&bounds[0], &bounds[1]],
                    *upward,
                    body,
                    env,
                ));
            }
            ExprKind::Assert(condition) => {
                self.assertion(condition, expr.span, env)?;
                self.fresh("result", &ty)
            }
            ExprKind::Lazy(body) => {
                self.later(|checker| checker.eval_term(body, env));
                self.fresh("suspension", &ty)
            }
            ExprKind::Foreign { name, maybe } => {
                return Some(self.foreign(name, *maybe, &[], expr, env));
            }
            ExprKind::Opaque(opaque) => {
                self.opaque(opaque, env);
                self.fresh("result", &ty)
            }
        };
        Some(Value::Term(term))
    }

    /// T-Assert. There is no result if it cannot pass.
    fn assertion(&mut self, condition: &'a Expr, span: Span, env: &Env<'a>) -> Option<()> {
        let mut ends = Vec::new();
        // The compiler keeps `assert false` whatever its flags.
        if self.index.may_skip_asserts(span.file)
            && !matches!(condition.kind, ExprKind::Literal(Literal::Bool(false)))
        {
            ends.push((self.path.clone(), Value::unit()));
        }
        if let Some(test) = self.eval_term(condition, env) {
            self.demand(&env.frame, Reason::Assertion, span, test.clone());
            if test.as_bool() != Some(false) {
                self.assume(test);
                ends.push((self.path.clone(), Value::unit()));
            }
        }
        self.join(ends, &Type::unit()).map(drop)
    }

    /// An access that owes what the checked one does, but whose return shows nothing.
    fn without_bounds_check(
        &mut self,
        access: VarId,
        function: Value<'a>,
        span: Span,
        env: &Env<'a>,
    ) -> Value<'a> {
        if !self.index.is_library(access) {
            let name = &self.program.variable(access).name;
            let uses = format!("an index that `-unsafe` makes a call of your own `unsafe_{name}`");
            self.demand(&env.frame, Reason::Unsupported { uses }, span, Term::bool(false));
        }
        let ty = function.ty();
        Value::closure(Callee::MaybeShadowed(vec![function]), ty)
    }

    pub(super) fn eval_term(&mut self, expr: &'a Expr, env: &Env<'a>) -> Option<Term> {
        let value = self.eval(expr, env)?;
        Some(self.reify(&value))
    }

    fn operand_terms(
        &mut self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        env: &Env<'a>,
    ) -> Option<Vec<Term>> {
        Some(self.operands(exprs, env)?.iter().map(|value| self.reify(value)).collect())
    }

    /// Counts a step, and says whether the run may go on.
    fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_add(1);
        !self.is_spent()
    }

    /// A call through a value of unknown type gives a result that the caller may know more about.
    fn retyped(&mut self, value: Value<'a>, ty: &Type) -> Value<'a> {
        match &value {
            Value::Term(term) if term.ty == Type::Unknown && *ty != Type::Unknown => {
                Value::Term(self.fresh("result", ty))
            }
            _ => value,
        }
    }

    /// A conditional whose branches only compute is a term, so `a && b` needs no join.
    fn conditional(
        &mut self,
        condition: &'a Expr,
        branches: [&'a Expr; 2],
        ty: &Type,
        env: &Env<'a>,
    ) -> Option<Value<'a>> {
        let test = self.eval_term(condition, env)?;
        let fork = self.path.clone();
        let (mut ends, mut pure) = (Vec::new(), Vec::new());
        for (known, branch) in [test.clone(), test.negated()].into_iter().zip(branches) {
            if known.as_bool() == Some(false) {
                continue;
            }
            self.path = fork.clone();
            self.assume(known);
            let start = self.path.clone();
            if let Some(value) = self.eval(branch, env) {
                pure.extend(value.as_term().filter(|_| self.path.is(&start)));
                ends.push((self.path.clone(), value));
            }
        }
        let [yes, no] = &pure[..] else { return self.join(ends, ty) };
        self.path = fork;
        Some(Value::Term(match (yes.as_bool(), no.as_bool()) {
            _ if yes == no => yes.clone(),
            (_, Some(false)) => Term::all([test, yes.clone()]),
            (Some(true), _) => Term::any([test, no.clone()]),
            _ => test.choose(yes.clone(), no.clone()),
        }))
    }

    /// Runs a statement. There is no result if it never returns.
    fn statement(&mut self, statement: &'a Statement, env: &mut Env<'a>) -> Option<()> {
        match statement {
            Statement::Let(bindings) => {
                // A pattern is matched as soon as its own value is there.
                let outer = env.clone();
                self.siblings(bindings, outer.frame.language, |checker, binding| {
                    let value = match binding.pattern.as_name() {
                        Some(var) if checker.program.variable(var).origin != Origin::Bound => {
                            Some(checker.local_declaration(var, &outer))
                        }
                        Some(var) if checker.index.has_spec(var) => {
                            checker.local_with_spec(var, binding, &outer)
                        }
                        _ => {
                            let env = checker.under_specs_of(&binding.pattern, &outer);
                            checker.eval(&binding.value, &env)
                        }
                    }?;
                    checker.destructure(&binding.pattern, value, env).map(|()| Value::unit())
                })?;
                for binding in bindings.iter().filter(|it| it.pattern.as_name().is_none()) {
                    self.check_pattern_specs(&binding.pattern, binding.value.span, env);
                }
            }
            Statement::Rec(group) => self.local_group(group, env),
            Statement::Exception { .. } => {}
            Statement::Functor(body) => {
                let mut inner = env.clone();
                self.later(|checker| {
                    body.iter().try_for_each(|statement| checker.statement(statement, &mut inner))
                });
            }
        }
        Some(())
    }

    /// Binds a program variable, and remembers its name for messages.
    pub(super) fn bind(&mut self, var: VarId, value: Value<'a>, env: &mut Env<'a>) {
        let name = &self.program.variable(var).name;
        let is_shown = env.frame.site.is_none() && !env.frame.is_muted;
        let value = match value {
            Value::Term(term) => {
                let term = self.shortened(term, name);
                if is_shown {
                    self.name_term(&term, name);
                }
                Value::Term(term)
            }
            Value::Record(record) => {
                if let ([Slot::Mutable(cell)], true) = (&record.fields[..], is_shown) {
                    self.cells[*cell].name = name.clone();
                }
                Value::Record(record)
            }
            other => other,
        };
        env.bind(var, value);
    }

    pub(super) fn name_term(&mut self, term: &Term, name: &Arc<str>) {
        if matches!(*term.kind, TermKind::Var(_) | TermKind::Field(..) | TermKind::Project(..)) {
            self.out.names.push((term.clone(), name.clone()));
        }
    }

    pub(super) fn shortened(&mut self, term: Term, name: &str) -> Term {
        if fits(&term, &mut { LARGEST_UNNAMED_TERM }) {
            return term;
        }
        let named = self.fresh(name, &term.ty);
        self.assume(named.equals(&term));
        named
    }
}

pub(super) fn length(term: &Term) -> Term {
    Term::new(TermKind::Length(term.clone()), Type::int())
}

/// Whether the term has at most `budget` nodes. It follows the forms that the checker builds.
fn fits(term: &Term, budget: &mut usize) -> bool {
    use TermKind as Kind;
    let Some(left) = budget.checked_sub(1) else { return false };
    *budget = left;
    match &*term.kind {
        Kind::Tuple(parts) | Kind::Construct(_, parts) | Kind::And(parts) | Kind::Or(parts) => {
            parts.iter().all(|part| fits(part, budget))
        }
        Kind::Project(inner, _)
        | Kind::Field(inner, ..)
        | Kind::Is(inner, _)
        | Kind::Not(inner) => fits(inner, budget),
        Kind::Length(inner) | Kind::Measure(_, inner) | Kind::Member(inner, _) => {
            fits(inner, budget)
        }
        Kind::Compare(_, left, right)
        | Kind::Arithmetic(_, left, right)
        | Kind::Implies(left, right) => fits(left, budget) && fits(right, budget),
        Kind::If(test, yes, no) => fits(test, budget) && fits(yes, budget) && fits(no, budget),
        _ => true,
    }
}
