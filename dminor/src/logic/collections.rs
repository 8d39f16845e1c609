//! Collections: three constructors, and functions that are defined by cases on them.

use std::rc::Rc;

use catalyst_smt::{Sort, Term};

use super::shape::Shape;
use crate::ast::{Accumulate, ExprId, Part, Query, TypeId, Var};
use crate::typing::{Checked, Checker, Context};
use crate::value::Kind;

/// A fold of a collection that is written out is unfolded at once, by recursion, up to this many items.
const LONGEST_UNFOLDING: usize = 10_000;

#[derive(Clone, Copy)]
pub enum Constructor {
    Insert(Term, Term),
    Union(Term, Term),
}

/// A function of a collection.
#[derive(Clone)]
pub enum Fold {
    Size,
    Count(Term),
    Distinct,
    /// The collection less the items of another.
    Without(Term),
    /// Whether every item is in the type.
    All(TypeId, Context),
    /// With the accumulator's first value.
    Accumulate(ExprId, Accumulate, Term, Context),
    Query(Query, Context),
    /// A query that may give different results each time, and so is no function.
    ImpureQuery(Query, Context),
}

/// `term` is `fold` of `source`.
pub struct Site {
    pub id: usize,
    pub term: Term,
    pub fold: Fold,
    pub source: Term,
}

impl Fold {
    /// When the program's expressions in it are known to be well typed.
    pub fn guard(&self) -> Term {
        match self {
            Fold::All(_, cx)
            | Fold::Accumulate(.., cx)
            | Fold::Query(_, cx)
            | Fold::ImpureQuery(_, cx) => cx.guard,
            _ => Term::TRUE,
        }
    }
}

impl Checker<'_> {
    pub fn insert(&mut self, item: Term, rest: Term) -> Checked<Term> {
        let (item, rest) = (self.values.boxed(item), self.values.boxed(rest));
        self.build("insert", [item, rest], Constructor::Insert(item, rest))
    }

    pub fn union(&mut self, left: Term, right: Term) -> Checked<Term> {
        let (left, right) = (self.values.boxed(left), self.values.boxed(right));
        self.build("union", [left, right], Constructor::Union(left, right))
    }

    pub fn count(&mut self, item: Term, collection: Term) -> Checked<Term> {
        let item = self.values.boxed(item);
        self.fold(Fold::Count(item), collection)
    }

    pub fn member(&mut self, item: Term, collection: Term) -> Checked<Term> {
        let count = self.count(item, collection)?;
        Ok(self.is_positive(count))
    }

    pub fn fold(&mut self, fold: Fold, source: Term) -> Checked<Term> {
        let source = self.values.boxed(source);
        let term = self.fold_term(&fold, source);
        if let Some(site) = self.triggers.add_site(term, fold, source) {
            self.describe(&site)?;
            if let Some(&constructor) = self.triggers.constructors.get(&source)
                && self.triggers.unfolding < LONGEST_UNFOLDING
            {
                self.triggers.unfolding += 1;
                let unfolded = self.unfold(&site, source, constructor);
                self.triggers.unfolding -= 1;
                unfolded?;
            }
        }
        Ok(term)
    }

    /// The case of a fold for `built`, which may equal its source.
    pub(super) fn unfold(
        &mut self,
        site: &Rc<Site>,
        built: Term,
        constructor: Constructor,
    ) -> Checked<()> {
        if !self.triggers.is_first(site, built) {
            return Ok(());
        }
        let matches = self.values.terms.eq(site.source, built);
        let mut fold = site.fold.clone();
        let guard = match &mut fold {
            Fold::Accumulate(.., cx) | Fold::Query(_, cx) => {
                *cx = self.assuming(cx, matches);
                cx.guard
            }
            _ => matches,
        };
        let value = match (constructor, &fold) {
            (_, Fold::ImpureQuery(..))
            | (Constructor::Union(..), Fold::Distinct | Fold::Without(_)) => {
                return Ok(());
            }
            (Constructor::Insert(item, rest), _) => {
                let so_far = self.fold(fold.clone(), rest)?;
                self.step(&fold, item, rest, so_far)?
            }
            (Constructor::Union(left, right), Fold::Accumulate(id, it, _, cx)) => {
                let halfway = self.fold(fold.clone(), right)?;
                self.fold(Fold::Accumulate(*id, *it, halfway, cx.clone()), left)?
            }
            (Constructor::Union(left, right), _) => {
                let (left, right) =
                    (self.fold(fold.clone(), left)?, self.fold(fold.clone(), right)?);
                match fold {
                    Fold::All(..) => self.values.terms.and(&[left, right]),
                    Fold::Query(..) => self.union(left, right)?,
                    _ => self.values.terms.add(left, right),
                }
            }
        };
        self.define(site.term, guard, value);
        Ok(())
    }

    /// What a fold says of an item of its source. `count` counts the item in an equal collection.
    pub(super) fn follow_item(&mut self, site: &Site, count: &Site, item: Term) -> Checked<()> {
        let is_item = self.is_item(count, site.source);
        match &site.fold {
            Fold::All(ty, cx) => {
                let (guard, holds) =
                    (self.values.terms.and(&[site.term, is_item]), self.holds(item, *ty, cx)?);
                self.lemma(site.term, guard, holds);
            }
            Fold::Query(query, cx) if !query.flatten => {
                let cx = self.assuming(cx, is_item).with(query.item, item);
                let (kept, output) = self.select(query, &cx)?;
                let (guard, present) =
                    (self.values.terms.and(&[cx.guard, kept]), self.member(output, site.term)?);
                self.lemma(site.term, guard, present);
            }
            _ => self.count_exactly(site, item)?,
        }
        Ok(())
    }

    /// Where an item of a fold's result came from.
    pub(super) fn trace_item(&mut self, site: &Site, count: &Site, item: Term) -> Checked<()> {
        let (Fold::Query(query, cx) | Fold::ImpureQuery(query, cx)) = &site.fold else {
            return self.count_exactly(site, item);
        };
        let (is_item, origin) = (self.is_item(count, site.term), self.values.fresh("origin"));
        let cx = self.assuming(cx, is_item).with(query.item, origin);
        let (present, (kept, output)) =
            (self.member(origin, site.source)?, self.select(query, &cx)?);
        let gives =
            if query.flatten { self.member(item, output)? } else { self.equal(item, output) };
        let all = self.values.terms.and(&[present, kept, gives]);
        self.lemma(site.term, cx.guard, all);
        Ok(())
    }

    /// If not every item is in a type, some item is not.
    pub(super) fn name_outsider(&mut self, site: &Site) -> Checked<()> {
        if let Fold::All(ty, cx) = &site.fold {
            let outsider = self.values.fresh("outsider");
            let (present, holds) =
                (self.member(outsider, site.source)?, self.holds(outsider, *ty, cx)?);
            let (guard, fails) = (self.values.terms.not(site.term), self.values.terms.not(holds));
            let both = self.values.terms.and(&[present, fails]);
            self.lemma(site.term, guard, both);
        }
        Ok(())
    }

    /// A collection is empty or has an item.
    pub(super) fn split(&mut self, collection: Term) -> Checked<()> {
        let (item, rest) = (self.values.fresh("item"), self.values.fresh("items"));
        self.values.construct(rest, Kind::Collection);
        let cases = [self.values.empty, self.insert(item, rest)?]
            .map(|it| self.values.terms.eq(collection, it));
        let (guard, either) =
            (self.values.is(collection, Kind::Collection), self.values.terms.or(&cases));
        self.lemma(collection, guard, either);
        Ok(())
    }

    fn build(
        &mut self,
        name: &str,
        arguments: [Term; 2],
        constructor: Constructor,
    ) -> Checked<Term> {
        let term = self.values.apply(name, &arguments, self.values.sort);
        if self.values.construct(term, Kind::Collection) {
            self.triggers.constructors.insert(term, constructor);
            // Its size keeps it apart from its parts.
            self.fold(Fold::Size, term)?;
        }
        Ok(term)
    }

    fn fold_term(&mut self, fold: &Fold, source: Term) -> Term {
        let sort = self.values.sort;
        match fold {
            Fold::Size => self.values.apply("size", &[source], Sort::Int),
            Fold::Count(item) => self.values.apply("count", &[source, *item], Sort::Int),
            Fold::Distinct => self.values.apply("distinct", &[source], sort),
            Fold::Without(other) => self.values.apply("without", &[source, *other], sort),
            Fold::All(ty, cx) => {
                self.closure("all", &[], &[(*ty).into()], &[source], cx, Sort::Bool)
            }
            Fold::Accumulate(_, it, start, cx) => self.closure(
                "accumulate",
                &[it.item, it.total],
                &[it.step.into()],
                &[source, *start],
                cx,
                sort,
            ),
            Fold::Query(it, cx) => {
                let name = if it.flatten { "bind" } else { "select" };
                self.closure(
                    name,
                    &[it.item],
                    &[it.filter.into(), it.output.into()],
                    &[source],
                    cx,
                    sort,
                )
            }
            Fold::ImpureQuery(..) => self.values.fresh("selected"),
        }
    }

    /// The symbol for some phrases, applied to `arguments` and to the variables that they capture.
    fn closure(
        &mut self,
        name: &str,
        binders: &[Var],
        parts: &[Part],
        arguments: &[Term],
        cx: &Context,
        sort: Sort,
    ) -> Term {
        let shape = Shape::of(self.program, name, binders, parts);
        let captured = shape.variables.iter().filter_map(|&var| cx.env.find(var).copied());
        let arguments: Vec<Term> =
            arguments.iter().copied().chain(captured).map(|it| self.values.boxed(it)).collect();
        self.values.apply(&shape.text, &arguments, sort)
    }

    /// What holds of a fold whatever its source, and its case for the empty collection.
    fn describe(&mut self, site: &Site) -> Checked<()> {
        let (term, guard, zero) = (site.term, site.fold.guard(), self.values.terms.int(0));
        let base = match &site.fold {
            Fold::Size | Fold::Count(_) => {
                let size = self.fold(Fold::Size, site.source)?;
                self.between(Term::TRUE, zero, term, size);
                if term == size {
                    let none = [
                        self.values.is(site.source, Kind::Collection),
                        self.values.terms.le(size, zero),
                    ];
                    let (none, is_empty) = (
                        self.values.terms.and(&none),
                        self.values.terms.eq(site.source, self.values.empty),
                    );
                    self.values.axiom(none, is_empty);
                }
                zero
            }
            Fold::All(..) => Term::TRUE,
            Fold::Accumulate(id, _, start, cx) => {
                if let Some(&invariant) = self.knowledge.invariants.get(id) {
                    let holds = self.holds(term, invariant, cx)?;
                    self.lemma(term, guard, holds);
                }
                *start
            }
            fold => {
                self.values.construct(term, Kind::Collection);
                let (size, most) =
                    (self.fold(Fold::Size, term)?, self.fold(Fold::Size, site.source)?);
                let least = match fold {
                    Fold::Query(it, _) | Fold::ImpureQuery(it, _) if it.flatten => None,
                    Fold::Query(it, _) | Fold::ImpureQuery(it, _) => {
                        Some(if self.is_true(it.filter) { most } else { zero })
                    }
                    Fold::Without(other) => {
                        let removed = self.fold(Fold::Size, *other)?;
                        Some(self.values.terms.sub(most, removed))
                    }
                    _ => Some(self.at_most_one(most)),
                };
                least.into_iter().for_each(|least| self.between(guard, least, size, most));
                self.values.empty
            }
        };
        let (is_empty, same) = (
            self.values.terms.eq(site.source, self.values.empty),
            self.values.terms.eq(term, base),
        );
        self.values.axiom(is_empty, same);
        Ok(())
    }

    /// The fold of `item :: rest`, from `so_far`, which is that of `rest`.
    fn step(&mut self, fold: &Fold, item: Term, rest: Term, so_far: Term) -> Checked<Term> {
        let one = self.values.terms.int(1);
        let (keeps, more) = match fold {
            Fold::Size => (Term::TRUE, self.values.terms.add(so_far, one)),
            Fold::Count(wanted) => (self.equal(*wanted, item), self.values.terms.add(so_far, one)),
            Fold::Distinct => {
                let again = self.member(item, rest)?;
                (self.values.terms.not(again), self.insert(item, so_far)?)
            }
            Fold::Without(other) => {
                let (removed, present) = (self.count(item, *other)?, self.count(item, rest)?);
                (self.values.terms.le(removed, present), self.insert(item, so_far)?)
            }
            Fold::All(ty, cx) => {
                let holds = self.holds(item, *ty, cx)?;
                (Term::TRUE, self.values.terms.and(&[holds, so_far]))
            }
            Fold::Accumulate(_, it, _, cx) => {
                (Term::TRUE, self.synth(it.step, &cx.with(it.item, item).with(it.total, so_far))?)
            }
            Fold::Query(it, cx) | Fold::ImpureQuery(it, cx) => {
                let (kept, output) = self.select(it, &cx.with(it.item, item))?;
                (
                    kept,
                    if it.flatten {
                        self.union(output, so_far)?
                    } else {
                        self.insert(output, so_far)?
                    },
                )
            }
        };
        Ok(self.values.choose(keeps, more, so_far))
    }

    /// How often `item` is in the result of `Distinct` or `Without`.
    fn count_exactly(&mut self, site: &Site, item: Term) -> Checked<()> {
        let (after, before) = (self.count(item, site.term)?, self.count(item, site.source)?);
        let exact = match site.fold {
            Fold::Without(other) => {
                let (removed, terms) = (self.count(item, other)?, &mut self.values.terms);
                let (some_left, left, zero) =
                    (terms.le(removed, before), terms.sub(before, removed), terms.int(0));
                terms.ite(some_left, left, zero)
            }
            _ => self.at_most_one(before),
        };
        let same = self.values.terms.eq(after, exact);
        self.lemma(site.term, Term::TRUE, same);
        Ok(())
    }

    /// Whether what `count` counts is an item of `collection`.
    fn is_item(&mut self, count: &Site, collection: Term) -> Term {
        let both = [self.values.terms.eq(count.source, collection), self.is_positive(count.term)];
        self.values.terms.and(&both)
    }

    fn is_positive(&mut self, number: Term) -> Term {
        let one = self.values.terms.int(1);
        self.values.terms.le(one, number)
    }

    fn at_most_one(&mut self, number: Term) -> Term {
        let (is_positive, one) = (self.is_positive(number), self.values.terms.int(1));
        self.values.terms.ite(is_positive, one, number)
    }

    fn between(&mut self, guard: Term, low: Term, middle: Term, high: Term) {
        for (left, right) in [(low, middle), (middle, high)] {
            let ordered = self.values.terms.le(left, right);
            self.values.axiom(guard, ordered);
        }
    }
}
