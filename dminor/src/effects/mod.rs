//! Which definitions and phrases are pure. The logic is in the `.flg` files; this supplies their facts.

mod engine;
mod outline;

use std::collections::BTreeMap;

use catalyst_common::graph;
use catalyst_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use self::engine::Facts;
pub use self::outline::{Outline, Use};
use crate::Error;
use crate::ast::{DefId, ExprId, Program};
use crate::typing::Knowledge;

/// Something that is pure or not as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    Definition(DefId),
    /// The condition of a refinement.
    Condition(ExprId),
    /// What an `accumulate` or a query does with each item.
    Iteration(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Impurity {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Chooses,
    OrderMatters,
    MayLoop(DefId),
    Uses(DefId),
}

/// Something that the solver could not prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Doubt {
    /// That an `accumulate` does not depend on order.
    Order(ExprId),
    /// That a subtraction or division makes a natural number smaller.
    Descent(ExprId),
}

/// Numbers regions and causes for the rules. Causes that come first are preferred in messages.
#[derive(Default)]
struct Numbering {
    regions: Vec<Region>,
    numbers: FxHashMap<Region, i32>,
    causes: Vec<Impurity>,
}

/// The groups of definitions that use each other, each after those that it uses.
pub fn components(outlines: &[Outline]) -> Vec<Vec<DefId>> {
    let callees = |it: &Outline| it.uses.iter().map(|it| it.callee.0 as usize).collect();
    let ids = |nodes: Vec<usize>| nodes.into_iter().map(|node| DefId(node as u32)).collect();
    let successors: Vec<_> = outlines.iter().map(callees).collect();
    graph::components(&successors).into_iter().map(ids).collect()
}

/// Records what is impure in a component, if all but `doubts` can be proved, and what must be proved.
pub fn analyse(
    program: &Program,
    outlines: &[Outline],
    component: &[DefId],
    doubts: &FxHashSet<Doubt>,
    knowledge: &mut Knowledge,
) -> Result<(), Error> {
    let (mut facts, mut numbering) = (Facts::default(), Numbering::default());
    let members = || component.iter().map(|&id| (id, &outlines[id.0 as usize]));
    for (id, outline) in members() {
        let own = numbering.region(Region::Definition(id));
        for &(region, span) in &outline.choices {
            facts.may_vary.push([numbering.region(region), numbering.cause(span, Cause::Chooses)]);
        }
        for &(inner, outer) in &outline.nesting {
            facts.inside.push([numbering.region(inner), numbering.region(outer)]);
            if let Region::Iteration(expr) = inner
                && doubts.contains(&Doubt::Order(expr))
            {
                facts.may_vary.push([
                    numbering.region(inner),
                    numbering.cause(program.span(expr), Cause::OrderMatters),
                ]);
            }
        }
        facts.recursion.push([own, numbering.cause(program[id].name_span, Cause::MayLoop(id))]);
    }
    for (id, used) in
        members().flat_map(|(id, outline)| outline.uses.iter().map(move |used| (id, used)))
    {
        let [caller, callee] = [id, used.callee].map(|id| numbering.region(Region::Definition(id)));
        facts.uses.push([
            numbering.region(used.region),
            callee,
            numbering.cause(used.span, Cause::Uses(used.callee)),
        ]);
        if component.binary_search(&used.callee).is_ok() {
            knowledge.recursive.insert(id);
            facts.calls.push((caller, callee, size_changes(used, doubts, knowledge)));
        } else if knowledge.impure.contains_key(&Region::Definition(used.callee)) {
            facts.known_impure.push([callee]);
        }
    }
    let mut impure = engine::impure(&facts)?;
    impure.sort_unstable_by(|a, b| b.cmp(a));
    for [region, cause] in impure {
        knowledge
            .impure
            .insert(numbering.regions[region as usize], numbering.causes[cause as usize]);
    }
    Ok(())
}

/// From the caller's parameter and the callee's to whether the second is smaller.
fn size_changes(
    used: &Use,
    doubts: &FxHashSet<Doubt>,
    knowledge: &mut Knowledge,
) -> BTreeMap<[i32; 2], bool> {
    let mut arcs = BTreeMap::new();
    for (index, size) in used.arguments.iter().enumerate() {
        let Some(size) = size else { continue };
        for &descent in &size.descents {
            if doubts.contains(&Doubt::Descent(descent)) {
                knowledge.descents.remove(&descent);
            } else {
                knowledge.descents.insert(descent);
            }
        }
        if size.descents.iter().all(|descent| knowledge.descents.contains(descent)) {
            arcs.insert([size.parameter as i32, index as i32], size.is_smaller);
        }
    }
    arcs
}

impl Numbering {
    fn region(&mut self, region: Region) -> i32 {
        *self.numbers.entry(region).or_insert_with(|| {
            self.regions.push(region);
            self.regions.len() as i32 - 1
        })
    }

    fn cause(&mut self, span: Span, cause: Cause) -> i32 {
        self.causes.push(Impurity { span, cause });
        self.causes.len() as i32 - 1
    }
}
