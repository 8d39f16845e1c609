//! Indexes on the parts of a term.
//!
//! An index is on whole columns. In `size(add(A, B), ..) :- term(add(A, B)), size(A, M), ..`, each
//! new `size` fact would be tried against every `term`. So the atom with the pattern is replaced by
//! an auxiliary relation of its variables, which can be probed by `A`.

use rustc_hash::FxHashMap;

use super::Rewritten;
use super::magic::atom;
use super::strata::levels;
use crate::definitions::{Definitions, MAX_COLUMNS, Origin, Relation};
use crate::ir::{Atom, Expr, Goal, RelationId, Rule, Slot};

pub fn flatten(defs: &mut Definitions, Rewritten { running, gates, .. }: &mut Rewritten) {
    let strata = levels(defs, running.iter().collect(), gates);
    let (mut made, mut added) = (FxHashMap::<String, RelationId>::default(), vec![]);
    for rule in running.iter_mut() {
        let positions = (0..rule.body.len()).filter(|at| is_probed_by_a_part(rule, *at, &strata));
        for position in positions.collect::<Vec<_>>() {
            let Goal::Atom(nested) = &rule.body[position].goal else { continue };
            let others = rule.body.iter().enumerate().filter(|(at, _)| *at != position);
            let used = variables(others.flat_map(|(_, it)| it.goal.exprs()).chain(&rule.head.args));
            let kept = variables(&nested.args).into_iter().filter(|slot| used.contains(slot));
            let args: Vec<_> = kept.map(Expr::Variable).collect();
            if args.len() > MAX_COLUMNS {
                continue;
            }
            // The magic-set rewriting copies the start of a body into several rules.
            let relation = *made.entry(format!("{nested:?} {args:?}")).or_insert_with(|| {
                let name = defs.relations[nested.relation].name.clone();
                let id = defs.add_relation(Relation::new(name, args.len(), Origin::Auxiliary));
                let (head, body) = (atom(id, args.clone()), vec![rule.body[position].clone()]);
                let variables = rule.variables.clone();
                added.push(Rule { head, body, variables, needs: Default::default(), ..*rule });
                id
            });
            rule.body[position].goal = Goal::Atom(atom(relation, args));
        }
    }
    running.append(&mut added);
}

/// Whether another atom can run first and bind some of a pattern's variables, but not all.
fn is_probed_by_a_part(rule: &Rule, position: usize, strata: &[usize]) -> bool {
    let Goal::Atom(Atom { args, .. }) = &rule.body[position].goal else { return false };
    let patterns = || args.iter().filter(|arg| matches!(arg, Expr::Construct(..)));
    if patterns().next().is_none() || !args.iter().all(Expr::is_data) {
        return false;
    }
    rule.body.iter().enumerate().filter(|(at, _)| *at != position).any(|(at, other)| {
        let can_run_first = at < position
            || matches!(&other.goal, Goal::Atom(it) if strata[it.relation] == strata[rule.head.relation]);
        let bound = variables(other.goal.exprs());
        let is_partly_bound = |pattern: &Expr| {
            let own = variables([pattern]);
            (1..own.len()).contains(&own.iter().filter(|slot| bound.contains(slot)).count())
        };
        can_run_first && patterns().any(is_partly_bound)
    })
}

fn variables<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Slot> {
    let mut slots = vec![];
    exprs.into_iter().for_each(|expr| expr.each_variable(|slot| slots.push(slot)));
    slots.sort_unstable();
    slots.dedup();
    slots
}
