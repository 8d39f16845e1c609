//! The rules for `accumulate` and queries.

use catalyst_smt::{Sort, Term};

use super::expressions::Expected;
use super::{Checked, Checker, Context, Stop};
use crate::ast::{Accumulate, Expr, ExprId, Query};
use crate::demand::Demand;
use crate::effects::{Doubt, Region};
use crate::logic::{Effort, Fold};
use crate::value::Kind;

/// An `accumulate` with the values of its collection and its first accumulator.
struct Loop<'l> {
    it: &'l Accumulate,
    source: Term,
    start: Term,
}

impl Checker<'_> {
    /// Whether a query keeps the item that is bound in `cx`, and what it makes of it.
    pub fn select(&mut self, query: &Query, cx: &Context) -> Checked<(Term, Term)> {
        let kept = self.condition(query.filter, cx)?;
        let cx = self.assuming(cx, kept);
        let output = match query.flatten {
            true => self.of_kind(query.output, Kind::Collection, &cx)?,
            false => self.synth(query.output, &cx)?,
        };
        Ok((kept, output))
    }

    /// (Synth Bind): each item of the result comes from an item of the source.
    pub(super) fn query(&mut self, expr: ExprId, query: &Query, cx: &Context) -> Checked<Term> {
        let source = self.of_kind(query.source, Kind::Collection, cx)?;
        if cx.checking {
            let (item, inner) = self.any_item(source, cx)?;
            self.select(query, &inner.with(query.item, item))?;
        }
        let fold =
            if self.is_pure(Region::Iteration(expr)) { Fold::Query } else { Fold::ImpureQuery };
        self.fold(fold(*query, cx.checking(false)), source)
    }

    /// (Synth Acc): the result has a type that the first accumulator has and each step keeps.
    pub(super) fn accumulate(
        &mut self,
        expr: ExprId,
        it: &Accumulate,
        expected: Option<&Expected>,
        cx: &Context,
    ) -> Checked<Term> {
        let source = self.of_kind(it.source, Kind::Collection, cx)?;
        let start = self.synth(it.start, cx).map(|start| self.values.boxed(start))?;
        let is_pure = self.is_pure(Region::Iteration(expr));
        let invariant = if cx.checking {
            let looped = Loop { it, source, start };
            let invariant = self.find_invariant(expr, &looped, expected, cx)?;
            if is_pure && !self.ignores_order(&looped, &invariant, cx)? {
                return Err(Stop::Doubt(Doubt::Order(expr)));
            }
            Some(invariant)
        } else {
            let known = self.knowledge.invariants.get(&expr).filter(|_| !is_pure);
            known.map(|&ty| Expected { ty, env: cx.env.clone(), demand: Demand::Accumulator(ty) })
        };
        let result = match is_pure {
            true => self.fold(Fold::Accumulate(expr, *it, start, cx.checking(false)), source)?,
            false => self.values.fresh("total"),
        };
        invariant.map_or(Ok(result), |invariant| self.record(result, &invariant, cx))
    }

    /// The type that is written on the first accumulator, or else the first of some likely ones that
    /// the step keeps.
    fn find_invariant(
        &mut self,
        expr: ExprId,
        looped: &Loop,
        expected: Option<&Expected>,
        cx: &Context,
    ) -> Checked<Expected> {
        let local = |ty| Expected { ty, env: cx.env.clone(), demand: Demand::Accumulator(ty) };
        self.knowledge.invariants.remove(&expr);
        if let Expr::Ascribe(_, ty) = self.program[looped.it.start] {
            self.keeps(looped, &local(ty), cx)?;
            self.knowledge.invariants.insert(expr, ty);
            return Ok(local(ty));
        }
        let wanted = expected.map(|it| {
            (false, Expected { ty: it.ty, env: it.env.clone(), demand: it.demand.clone() })
        });
        let likely =
            looped.it.guess.iter().chain(&self.program.plain_types).map(|&ty| (true, local(ty)));
        let mut last = None;
        for (is_local, candidate) in wanted.into_iter().chain(likely) {
            let at_start = self.meets(looped.start, &candidate, cx)?;
            if !self.can_prove(cx, at_start)? {
                continue;
            }
            let effort = std::mem::replace(&mut self.effort, Effort::TRIAL);
            let kept = self.keeps(looped, &candidate, cx);
            self.effort = effort;
            match kept {
                Ok(()) => {
                    self.knowledge.invariants.extend(is_local.then_some((expr, candidate.ty)));
                    return Ok(candidate);
                }
                // The first that fits the start is the one that the programmer had in mind.
                Err(Stop::Unmet(..)) => last = last.or(Some(candidate)),
                Err(stop) => return Err(stop),
            }
        }
        let candidate = last.expect("every value is in `Any`");
        self.keeps(looped, &candidate, cx).map(|()| candidate)
    }

    fn keeps(&mut self, looped: &Loop, invariant: &Expected, cx: &Context) -> Checked<()> {
        let (item, cx) = self.any_item(looped.source, cx)?;
        let (total, cx) = self.any_total(invariant, &cx)?;
        let cx = cx.with(looped.it.item, item).with(looped.it.total, total);
        self.check(looped.it.step, Some(invariant), &cx).map(drop)
    }

    /// Whether two steps give the same accumulator in either order.
    fn ignores_order(
        &mut self,
        looped: &Loop,
        invariant: &Expected,
        cx: &Context,
    ) -> Checked<bool> {
        let (first, cx) = self.any_item(looped.source, &cx.checking(false))?;
        let (second, cx) = self.any_item(looped.source, &cx)?;
        let (total, cx) = self.any_total(invariant, &cx)?;
        let mut results = [total; 2];
        for (result, order) in results.iter_mut().zip([[first, second], [second, first]]) {
            for item in order {
                *result = self.synth(
                    looped.it.step,
                    &cx.with(looped.it.item, item).with(looped.it.total, *result),
                )?;
            }
        }
        let same = self.equal(results[0], results[1]);
        self.can_prove(&cx, same)
    }

    /// What is learned in the context that this gives stays there, since a loop may not run.
    fn any_item(&mut self, source: Term, cx: &Context) -> Checked<(Term, Context)> {
        let item = self.values.fresh("item");
        let both = [self.values.terms.constant("inside", Sort::Bool), self.member(item, source)?];
        let both = self.values.terms.and(&both);
        Ok((item, self.assuming(cx, both)))
    }

    fn any_total(&mut self, invariant: &Expected, cx: &Context) -> Checked<(Term, Context)> {
        let total = self.values.fresh("total");
        let holds = self.meets(total, invariant, cx)?;
        Ok((total, self.assuming(cx, holds)))
    }
}
