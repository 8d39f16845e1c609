//! Rule sets at run time. `solve` is the same fixpoint as at top level, on tables of its own.

use std::sync::Arc;

use super::{Machine, Memo, Outside, evaluate, ill_typed};
use crate::error::Outcome;
use crate::ir::{RelationId, SetLiteral};
use crate::plan::{check_stratified, schedule};
use crate::table::Table;
use crate::value::{Closure, Facts, Node, RuleSet, Value};

/// A `solve` takes about as much memory as this many calls.
const SOLVE_DEPTH: usize = 100;

impl<'m> Machine<'m> {
    pub(super) fn rule_set(&mut self, literal: &SetLiteral) -> Outcome<Value> {
        let mut facts = vec![];
        for atom in &literal.facts {
            facts.push((atom.relation, self.eval_all(&atom.args)?));
        }
        let close = |&rule: &usize| {
            let slots = self.defs.set_rules[rule].captured.iter();
            Closure { rule, captured: slots.map(|slot| self.stack[self.base + slot]).collect() }
        };
        let rules = literal.rules.iter().map(close).collect();
        Ok(self.store.intern(Node::Rules(Arc::new(RuleSet::Literal { facts, rules }))))
    }

    pub(super) fn solve(&mut self, set: Value) -> Outcome<Value> {
        let context = self.context;
        context.memoised(Memo::Solve(set), || {
            let rules = self.rules_of(set);
            if rules.is_empty() {
                return self.facts(set, None);
            }
            let with_captures = |closure: &'m Closure| {
                let slots = context.defs.set_rules[closure.rule].captured.iter().copied();
                (&context.set_clauses[closure.rule], slots.zip(closure.captured.clone()).collect())
            };
            let clauses: Vec<_> = rules.into_iter().map(with_captures).collect();
            // Loading has shown this already. It is cheap, and a wrong model would be silent.
            check_stratified(self.defs, clauses.iter().map(|(clause, _)| &clause.rule))?;
            let strata = schedule(self.defs, &clauses, &[]);
            let mut tables =
                self.load(set, if self.alone { context.threads } else { 1 }, |_| true)?;
            self.nested(SOLVE_DEPTH, |machine| {
                let Machine { top, host, alone: parallel, depth, .. } = *machine;
                evaluate(
                    context,
                    &strata,
                    &mut tables,
                    Outside { top: Some(top), host, parallel, depth },
                )
            })?;
            Ok(self.keep(tables))
        })
    }

    /// The set's facts as tables: all of them, or one predicate's.
    pub(super) fn facts(&mut self, set: Value, name: Option<&Arc<str>>) -> Outcome<Value> {
        let defs = self.defs;
        let wanted = |id: RelationId| name.is_none_or(|name| defs.relations[id].name == *name);
        match self.store.rule_set(set) {
            Some(RuleSet::Facts(_)) if name.is_none() => Ok(set),
            Some(RuleSet::Facts(Facts(tables))) => {
                let kept = tables.iter().filter(|(id, _)| wanted(*id)).cloned().collect();
                Ok(self.store.intern(Node::Rules(Arc::new(RuleSet::Facts(Facts(kept))))))
            }
            _ => self.context.memoised(Memo::Facts(set, name.cloned()), || {
                self.load(set, 1, wanted).map(|tables| self.keep(tables))
            }),
        }
    }

    pub(super) fn tables_of(&mut self, set: Value) -> Outcome<&'m Facts> {
        let facts = self.facts(set, None)?;
        match self.store.rule_set(facts) {
            Some(RuleSet::Facts(facts)) => Ok(facts),
            _ => Err(ill_typed()),
        }
    }

    /// Whether every fact of `smaller` is in `larger`.
    pub(super) fn entails(&mut self, larger: Value, smaller: Value) -> Outcome<bool> {
        let tables = self.tables_of(larger)?;
        let mut facts = self.store.pieces(smaller).into_iter().flat_map(RuleSet::facts);
        Ok(facts.all(|(id, row)| tables.table(id).is_some_and(|table| table.contains(row))))
    }

    /// Whether both values are rule sets, with the same facts and the same rules.
    pub(super) fn same_rules(&mut self, left: Value, right: Value) -> Outcome<bool> {
        Ok(self.store.rule_set(left).is_some()
            && self.rules_of(left) == self.rules_of(right)
            && self.entails(left, right)?
            && self.entails(right, left)?)
    }

    fn rules_of(&self, set: Value) -> Vec<&'m Closure> {
        let mut rules: Vec<_> =
            self.store.pieces(set).into_iter().flat_map(RuleSet::rules).collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    fn load(
        &mut self,
        set: Value,
        threads: usize,
        wanted: impl Fn(RelationId) -> bool,
    ) -> Outcome<Vec<Table>> {
        let mut tables = self.context.tables(threads);
        for (id, row) in self.store.pieces(set).into_iter().flat_map(RuleSet::facts) {
            self.spend(1)?;
            if wanted(id) {
                tables[id].insert(row);
            }
        }
        Ok(tables)
    }

    fn keep(&self, tables: Vec<Table>) -> Value {
        let filled = tables.into_iter().enumerate().filter(|(_, table)| table.len() > 0);
        let facts = Facts(filled.map(|(id, table)| (id, Arc::new(table))).collect());
        self.store.intern(Node::Rules(Arc::new(RuleSet::Facts(facts))))
    }
}
