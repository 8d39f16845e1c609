//! Types as formulas, and their well-formedness.

use catalyst_smt::Term;

use super::{Checked, Checker, Context, Stop};
use crate::ast::{Type, TypeId};
use crate::effects::Region;
use crate::logic::Fold;
use crate::value::Kind;

impl Checker<'_> {
    /// Proves, if `cx` is checking, that testing any value for the type cannot go wrong.
    pub fn well_formed(&mut self, ty: TypeId, cx: &Context) -> Checked<()> {
        if cx.checking {
            let value = self.values.fresh("value");
            self.holds(value, ty, cx)?;
        }
        Ok(())
    }

    /// The formula that says that `value` is in the type: the paper's F'.
    pub fn holds(&mut self, value: Term, ty: TypeId, cx: &Context) -> Checked<Term> {
        let program = self.program;
        Ok(match &program[ty] {
            Type::Any => Term::TRUE,
            Type::Kind(kind) => self.values.is(value, *kind),
            Type::Collection(item) => {
                let is_collection = self.values.is(value, Kind::Collection);
                let cx = self.assuming(cx, is_collection);
                self.well_formed(*item, &cx)?;
                let all = self.fold(Fold::All(*item, cx.checking(false)), value)?;
                self.values.terms.and(&[is_collection, all])
            }
            Type::Entity(fields) => {
                let mut parts = vec![self.values.is(value, Kind::Entity)];
                let mut cx = self.assuming(cx, parts[0]);
                for field in fields {
                    let (has, inner) = (
                        self.values.has(value, &field.label),
                        self.values.field(value, &field.label),
                    );
                    cx = self.assuming(&cx, has).with(field.var, inner);
                    let holds = self.holds(inner, field.ty, &cx)?;
                    cx = self.assuming(&cx, holds);
                    parts.extend([has, holds]);
                }
                self.values.terms.and(&parts)
            }
            // (Alg. Type Refine): the condition is pure, and logical for every value of the base.
            Type::Refine(base, condition) => {
                let in_base = self.holds(value, *base, cx)?;
                if let Some(&why) = self.knowledge.impure.get(&Region::Condition(*condition)) {
                    return Err(Stop::Impure(program.span(*condition), why));
                }
                let cx = self.assuming(cx, in_base);
                let is_met = self.condition(*condition, &cx)?;
                self.values.terms.and(&[in_base, is_met])
            }
            Type::Bind(var, inner) => self.holds(value, *inner, &cx.with(*var, value))?,
            Type::Union(cases) => {
                let cases = cases.iter().map(|&case| self.holds(value, case, cx));
                let cases = cases.collect::<Checked<Vec<_>>>()?;
                self.values.terms.or(&cases)
            }
            Type::Intersection(parts) => parts.iter().try_fold(Term::TRUE, |so_far, &part| {
                let cx = self.assuming(cx, so_far);
                self.holds(value, part, &cx).map(|holds| self.values.terms.and(&[so_far, holds]))
            })?,
            Type::Not(inner) => {
                let holds = self.holds(value, *inner, cx)?;
                self.values.terms.not(holds)
            }
            Type::Named(id) if self.presumed_empty == Some(*id) => Term::FALSE,
            Type::Named(id) => self.in_named(value, *id),
        })
    }
}
