//! The rules for expressions.

use catalyst_smt::Term;

use super::{Checked, Checker, Context, Stop};
use crate::ast::{DefId, Expr, ExprId, Operator, TypeId};
use crate::demand::Demand;
use crate::effects::{Doubt, Region};
use crate::env::Env;
use crate::logic::Fold;
use crate::value::{Kind, Value};

/// A type to check against, with the scope that it was written in.
pub struct Expected {
    pub ty: TypeId,
    pub env: Env<Term>,
    pub demand: Demand,
}

impl Checker<'_> {
    /// Checks the body of a function, in the context that its signature gives.
    pub fn body(&mut self, id: DefId, cx: &Context) -> Checked<()> {
        let function = self.program.function(id);
        let expected =
            Expected { ty: function.result, env: cx.env.clone(), demand: Demand::Result(id) };
        self.check(function.body, Some(&expected), cx).map(drop)
    }

    pub fn synth(&mut self, expr: ExprId, cx: &Context) -> Checked<Term> {
        self.check(expr, None, cx)
    }

    /// The formula for a logical expression.
    pub fn condition(&mut self, expr: ExprId, cx: &Context) -> Checked<Term> {
        self.of_kind(expr, Kind::Logical, cx).map(|value| self.values.truth(value))
    }

    pub fn is_true(&self, expr: ExprId) -> bool {
        matches!(self.program[expr], Expr::Constant(Value::Logical(true)))
    }

    pub(super) fn of_kind(&mut self, expr: ExprId, kind: Kind, cx: &Context) -> Checked<Term> {
        let value = self.synth(expr, cx)?;
        if cx.checking {
            let goal = self.values.is(value, kind);
            self.require(cx, goal, expr, Demand::Kind(kind))?;
        }
        Ok(value)
    }

    /// That `value` is in the expected type, where `cx` is reached.
    pub(super) fn meets(
        &mut self,
        value: Term,
        expected: &Expected,
        cx: &Context,
    ) -> Checked<Term> {
        self.holds(
            value,
            expected.ty,
            &Context { env: expected.env.clone(), guard: cx.guard, checking: false },
        )
    }

    /// The value of `expr`: the paper's V. If `cx` is checking, it is proved to be as expected.
    pub(super) fn check(
        &mut self,
        expr: ExprId,
        expected: Option<&Expected>,
        cx: &Context,
    ) -> Checked<Term> {
        let program = self.program;
        let value = match &program[expr] {
            // (Check Cond): each branch knows the condition.
            Expr::If(condition, yes, no) => {
                let condition = self.condition(*condition, cx)?;
                let denied = self.values.terms.not(condition);
                let (then, otherwise) = (self.assuming(cx, condition), self.assuming(cx, denied));
                let (yes, no) =
                    (self.check(*yes, expected, &then)?, self.check(*no, expected, &otherwise)?);
                return Ok(self.values.choose(condition, yes, no));
            }
            // (Check Let)
            Expr::Let(var, bound, body) => {
                let cx = cx.with(*var, self.synth(*bound, cx)?);
                return self.check(*body, expected, &cx);
            }
            Expr::Var(var) => *cx.env.get(*var),
            Expr::Constant(value) => self.constant(value)?,
            Expr::Operator(operator, operands) => self.operate(expr, *operator, operands, cx)?,
            // (Synth Test)
            Expr::Test(subject, ty) => {
                let value = self.synth(*subject, cx)?;
                self.holds(value, *ty, cx)?
            }
            // (Synth Ascribe)
            Expr::Ascribe(subject, ty) => {
                self.well_formed(*ty, cx)?;
                let written =
                    Expected { ty: *ty, env: cx.env.clone(), demand: Demand::Written(*ty) };
                let value = self.check(*subject, Some(&written), cx)?;
                self.record(value, &written, cx)?
            }
            Expr::Entity(fields) => {
                let fields = fields
                    .iter()
                    .map(|(label, value)| Ok((label.clone(), self.synth(*value, cx)?)));
                let fields = fields.collect::<Checked<_>>()?;
                self.values.entity(fields, program.labels.iter())
            }
            // (Check Dot)
            Expr::Dot(owner, label) => {
                let value = self.synth(*owner, cx)?;
                if cx.checking {
                    let both = [self.values.is(value, Kind::Entity), self.values.has(value, label)];
                    let goal = self.values.terms.and(&both);
                    self.require(cx, goal, *owner, Demand::Field(label.clone()))?;
                }
                self.values.field(value, label)
            }
            Expr::Collection(items) => {
                items.iter().try_fold(self.values.empty, |rest, &item| {
                    let item = self.synth(item, cx)?;
                    self.insert(item, rest)
                })?
            }
            Expr::Accumulate(it) => self.accumulate(expr, it, expected, cx)?,
            Expr::Query(it) => self.query(expr, it, cx)?,
            Expr::Call(id, arguments) => self.call(*id, arguments, cx)?,
            // (Synth elementof)
            Expr::ElementOf(ty) => {
                self.well_formed(*ty, cx)?;
                let value = self.values.fresh("element");
                let cases = [
                    self.values.is(value, Kind::Null),
                    self.holds(value, *ty, &cx.checking(false))?,
                ];
                let either = self.values.terms.or(&cases);
                self.lemma(Term::TRUE, cx.guard, either);
                value
            }
        };
        // (Swap)
        if let (Some(expected), true) = (expected, cx.checking) {
            let goal = self.meets(value, expected, cx)?;
            self.require(cx, goal, expr, expected.demand.clone())?;
        }
        Ok(value)
    }

    /// Tells the solver that `value` is as expected wherever `cx` is reached, and gives it back.
    pub(super) fn record(
        &mut self,
        value: Term,
        expected: &Expected,
        cx: &Context,
    ) -> Checked<Term> {
        let holds = self.meets(value, expected, cx)?;
        self.lemma(Term::TRUE, cx.guard, holds);
        Ok(value)
    }

    /// (Synth App). Two calls of an impure function may differ.
    fn call(&mut self, id: DefId, arguments: &[ExprId], cx: &Context) -> Checked<Term> {
        let function = self.program.function(id);
        let mut env = Env::default();
        for (index, (parameter, &argument)) in function.parameters.iter().zip(arguments).enumerate()
        {
            let expected = Expected {
                ty: parameter.ty,
                env: env.clone(),
                demand: Demand::Argument(id, index),
            };
            env = env.with(parameter.var, self.check(argument, Some(&expected), cx)?);
        }
        let is_pure = self.is_pure(Region::Definition(id));
        let result = if is_pure {
            self.pure_call(id, &Context { env: env.clone(), guard: cx.guard, checking: false })
        } else {
            self.values.fresh(&self.program[id].name)
        };
        // A result type may call its own function, so inside a definition it waits to be needed.
        if cx.checking || !is_pure {
            self.record(
                result,
                &Expected { ty: function.result, env, demand: Demand::Result(id) },
                cx,
            )?;
        }
        Ok(result)
    }

    /// (Synth Operator)
    fn operate(
        &mut self,
        expr: ExprId,
        operator: Operator,
        operands: &[ExprId],
        cx: &Context,
    ) -> Checked<Term> {
        let mut values = Vec::new();
        for (&operand, kind) in operands.iter().zip(operator.operands()) {
            let value = match kind {
                Some(kind) => self.of_kind(operand, *kind, cx)?,
                None => self.synth(operand, cx)?,
            };
            values.push(if *kind == Some(Kind::Integer) {
                self.values.integer(value)
            } else {
                value
            });
        }
        let (a, b) = (values[0], values[values.len() - 1]);
        let terms = &mut self.values.terms;
        let result = match operator {
            Operator::Add => terms.add(a, b),
            Operator::Subtract => terms.sub(a, b),
            Operator::Multiply => terms.mul(a, b),
            Operator::Divide | Operator::Remainder => {
                self.divide(operator, (a, b), operands[1], cx)?
            }
            Operator::Less => terms.lt(a, b),
            Operator::AtMost => terms.le(a, b),
            Operator::Greater => terms.lt(b, a),
            Operator::AtLeast => terms.le(b, a),
            Operator::Equal => self.equal(a, b),
            Operator::Logical => self.values.truth(a),
            Operator::Insert => self.insert(a, b)?,
            Operator::Union => self.union(a, b)?,
            Operator::Difference => {
                let removed = self.values.boxed(b);
                self.fold(Fold::Without(removed), a)?
            }
            Operator::Size => self.fold(Fold::Size, a)?,
            Operator::Count => self.count(b, a)?,
            Operator::Member => self.member(a, b)?,
            Operator::Distinct => self.fold(Fold::Distinct, a)?,
        };
        if cx.checking && self.knowledge.descents.contains(&expr) {
            let terms = &mut self.values.terms;
            let zero = terms.int(0);
            let both = [terms.le(zero, a), terms.lt(result, a)];
            let descends = terms.and(&both);
            if !self.can_prove(cx, descends)? {
                return Err(Stop::Doubt(Doubt::Descent(expr)));
            }
        }
        Ok(result)
    }

    /// M's division rounds towards zero, as SMT-LIB's does only for a dividend that is not negative.
    fn divide(
        &mut self,
        operator: Operator,
        (a, b): (Term, Term),
        divisor: ExprId,
        cx: &Context,
    ) -> Checked<Term> {
        let terms = &mut self.values.terms;
        let (zero, negated) = (terms.int(0), terms.neg(a));
        let [plain, mirrored] = [a, negated].map(|a| {
            if operator == Operator::Divide { terms.div(a, b) } else { terms.modulo(a, b) }
        });
        let (is_natural, mirrored, is_zero) =
            (terms.le(zero, a), terms.neg(mirrored), terms.eq(b, zero));
        let (result, goal) = (terms.ite(is_natural, plain, mirrored), terms.not(is_zero));
        if cx.checking {
            self.require(cx, goal, divisor, Demand::Divisor)?;
        }
        Ok(result)
    }
}
