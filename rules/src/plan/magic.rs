//! The magic-set rewriting, which makes a top-down relation derive only what is demanded.
//!
//! A rule of such a relation runs once for each pattern of known columns that it is asked with,
//! guarded by a relation of demands. Every fact derived is true, so all patterns share one table.
//!
//! Where a body calls a function before a demand, its results so far go in a supplementary
//! relation. An answer then finds its demand by an index, and not by calling the function again.
//!
//! A demand can depend on a negation that depends on that demand. So the result need not be
//! stratified, and each such negation waits behind a `Gate`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::components;
use super::normal::Clause;
use super::strata::Dependencies;
use crate::definitions::{Definitions, MAX_COLUMNS, Origin, Relation};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Atom, Expr, Goal, Literal, Need, RelationId, Rule, Variable, columns};
use crate::stack::deeper;
use crate::types::TypeId;
use crate::value::Value;

/// When nothing more can be derived, and no gate of a lower level has rows waiting, `subject` is
/// complete for the rows of `asked`. They are then copied to `done`.
#[derive(Clone, Copy)]
pub struct Gate {
    pub asked: RelationId,
    pub done: RelationId,
    pub subject: RelationId,
    /// The subject's stratum before the rewriting.
    pub level: usize,
}

#[derive(Default)]
pub struct Rewritten {
    pub running: Vec<Rule>,
    /// The rules for the program's own relations, each with all its written premises.
    pub whole: Vec<Rule>,
    pub gates: Vec<Gate>,
}

/// Rewrites stratified rules. With a query, a relation is top-down unless it says otherwise.
pub fn rewrite(defs: &mut Definitions, rules: Vec<Rule>, has_query: bool) -> Outcome<Rewritten> {
    let is_top_down = |it: &Relation| {
        it.origin == Origin::Declared && !it.extensional && it.top_down.unwrap_or(has_query)
    };
    let top_down: Vec<bool> = defs.relations.iter().map(is_top_down).collect();
    let targets: Vec<_> = (0..top_down.len()).filter(|id| top_down[*id]).collect();
    if targets.is_empty() {
        return Ok(Rewritten { whole: rules.clone(), running: rules, gates: vec![] });
    }
    check_not_read_by_expressions(defs, &rules, &top_down)?;
    let graph = Dependencies::new(defs, &rules);
    let (levels, unsettled) = (components(&graph.successors), graph.reaching(&targets));
    let reads: Vec<_> = rules.iter().map(|rule| graph.read_by_expressions(rule)).collect();
    let mut rules_of = vec![vec![]; top_down.len()];
    rules.iter().zip(&reads).for_each(|entry| rules_of[entry.0.head.relation].push(entry));

    let (demands, gates, queue, output) = Default::default();
    let mut rewriter =
        Rewriter { defs, top_down, unsettled, levels, demands, gates, queue, output };
    for (rule, reads) in rules.iter().zip(&reads) {
        if !rewriter.top_down[rule.head.relation] {
            rewriter.rule(rule, reads, None)?;
        }
    }
    while let Some((relation, key, demand)) = rewriter.queue.pop() {
        for (rule, reads) in &rules_of[relation] {
            rewriter.rule(rule, reads, Some((key, demand)))?;
        }
    }
    Ok(Rewritten { gates: rewriter.gates.into_values().collect(), ..rewriter.output })
}

/// `expr` as a pattern: each part that must be computed becomes a new variable of `rule`.
pub fn wildcard_computations(expr: &Expr, rule: &mut Rule) -> Expr {
    match expr {
        Expr::Constant(_) | Expr::Variable(_) => expr.clone(),
        Expr::Construct(symbol, args) => deeper(|| {
            Expr::Construct(
                *symbol,
                args.iter().map(|it| wildcard_computations(it, rule)).collect(),
            )
        }),
        _ => new_variable(rule),
    }
}

/// A variable with no name, so no message or derivation shows it or its type.
fn new_variable(rule: &mut Rule) -> Expr {
    let (slot, ty) = (rule.frame, TypeId::BOOL.plain());
    let nameless = Variable { name: Arc::default(), slot, ty, place: rule.place };
    rule.variables = rule.variables.iter().cloned().chain([nameless]).collect();
    rule.frame += 1;
    Expr::Variable(slot)
}

struct Rewriter<'d> {
    defs: &'d mut Definitions,
    top_down: Vec<bool>,
    /// Whether each relation is top-down or depends on one that is.
    unsettled: Vec<bool>,
    levels: Vec<usize>,
    /// By relation and known columns, as are the gates.
    demands: FxHashMap<(RelationId, u64), RelationId>,
    gates: FxHashMap<(RelationId, u64), Gate>,
    queue: Vec<(RelationId, u64, RelationId)>,
    output: Rewritten,
}

impl Rewriter<'_> {
    /// `demand` has the known columns of the head, and the relation that holds their values.
    fn rule(
        &mut self,
        source: &Rule,
        reads: &[RelationId],
        demand: Option<(u64, RelationId)>,
    ) -> Outcome<()> {
        let mut rule = Rule { body: vec![], ..source.clone() };
        let guard = demand.map(|(key, demand)| {
            let patterns =
                columns(key).map(|at| wildcard_computations(&source.head.args[at], &mut rule));
            Goal::Atom(atom(demand, patterns.collect()))
        });
        let mut prefix = Prefix { clause: Clause::start(&rule), rule };
        if let Some(guard) = guard {
            prefix.push(self.defs, guard, source.place)?;
        }
        for relation in reads {
            self.await_complete(*relation, &mut prefix, source.place)?;
        }
        let body = prefix.rule.body.iter().chain(&source.body).cloned().collect();
        self.output.whole.push(Rule { body, ..prefix.rule.clone() });
        for (position, Literal { goal, place }) in source.body.iter().enumerate() {
            let mut goal = goal.clone();
            if let Goal::Atom(atom) | Goal::Absent(atom) = &mut goal
                && self.top_down[atom.relation]
            {
                self.supplement(&mut prefix, atom, &source.body[position + 1..])?;
            }
            match &goal {
                Goal::Atom(atom) if self.top_down[atom.relation] => {
                    let (key, args) = prefix.known(atom);
                    let demand = self.demand(atom.relation, key);
                    self.output.running.push(prefix.deriving(demand, args));
                }
                Goal::Absent(atom) if self.top_down[atom.relation] => {
                    let (key, args) = prefix.known(atom);
                    self.await_gate(atom.relation, key, args, &mut prefix, *place)?;
                }
                Goal::Absent(atom) => self.await_complete(atom.relation, &mut prefix, *place)?,
                _ => {}
            }
            prefix.push(self.defs, goal, *place)?;
        }
        self.output.running.push(prefix.rule);
        Ok(())
    }

    /// If the body so far or the known arguments of `next` compute anything, stores the results and
    /// starts the body again from them. `next` then has variables for those arguments.
    fn supplement(
        &mut self,
        prefix: &mut Prefix,
        next: &mut Atom,
        rest: &[Literal],
    ) -> Outcome<()> {
        let is_computed = |arg: &Expr| !arg.is_data() && prefix.clause.is_ground(arg);
        let earlier = || prefix.rule.body.iter().flat_map(|literal| literal.goal.exprs());
        if earlier().all(Expr::is_data) && !next.args.iter().any(is_computed) {
            return Ok(());
        }
        let mut rule = Rule { body: vec![], ..prefix.rule.clone() };
        let (mut stored, mut loaded, mut args) = (vec![], vec![], next.args.clone());
        for arg in args.iter_mut().filter(|arg| is_computed(arg)) {
            stored.push(std::mem::replace(arg, new_variable(&mut rule)));
            loaded.push(arg.clone());
        }
        let mut live = vec![false; rule.frame];
        let later = rest.iter().flat_map(|literal| literal.goal.exprs());
        later
            .chain(&args)
            .chain(&rule.head.args)
            .for_each(|it| it.each_variable(|slot| live[slot] = true));
        for Variable { slot, .. } in prefix.rule.variables.iter() {
            if live[*slot] && prefix.clause.bound[*slot] {
                stored.push(Expr::Variable(*slot));
                loaded.push(Expr::Variable(*slot));
            }
        }
        if stored.len() > MAX_COLUMNS {
            return Ok(());
        }
        let (place, supplementary) = (rule.place, self.auxiliary(rule.head.relation, stored.len()));
        self.output.running.push(prefix.deriving(supplementary, stored));
        *prefix = Prefix { clause: Clause::start(&rule), rule };
        next.args = args;
        prefix.push(self.defs, Goal::Atom(atom(supplementary, loaded)), place)
    }

    /// Makes the rest of the rule wait until a bottom-up relation is complete.
    fn await_complete(
        &mut self,
        relation: RelationId,
        prefix: &mut Prefix,
        at: Place,
    ) -> Outcome<()> {
        if self.unsettled[relation] {
            self.await_gate(relation, 0, vec![], prefix, at)
        } else {
            Ok(())
        }
    }

    fn await_gate(
        &mut self,
        subject: RelationId,
        key: u64,
        args: Vec<Expr>,
        prefix: &mut Prefix,
        place: Place,
    ) -> Outcome<()> {
        if !self.gates.contains_key(&(subject, key)) {
            let [asked, done] = [(); 2].map(|()| self.auxiliary(subject, args.len()));
            self.gates
                .insert((subject, key), Gate { asked, done, subject, level: self.levels[subject] });
        }
        let gate = self.gates[&(subject, key)];
        if self.top_down[subject] {
            let demand = self.demand(subject, key);
            self.output.running.push(prefix.deriving(demand, args.clone()));
        }
        self.output.running.push(prefix.deriving(gate.asked, args.clone()));
        prefix.push(self.defs, Goal::Atom(atom(gate.done, args)), place)
    }

    fn demand(&mut self, relation: RelationId, key: u64) -> RelationId {
        if let Some(demand) = self.demands.get(&(relation, key)) {
            return *demand;
        }
        let demand = self.auxiliary(relation, key.count_ones() as usize);
        self.demands.insert((relation, key), demand);
        self.queue.push((relation, key, demand));
        demand
    }

    fn auxiliary(&mut self, about: RelationId, arity: usize) -> RelationId {
        let name = self.defs.relations[about].name.clone();
        self.defs.add_relation(Relation::new(name, arity, Origin::Auxiliary))
    }
}

/// A rule whose body has been rewritten up to some point.
struct Prefix {
    rule: Rule,
    /// Tells which variables are bound by then.
    clause: Clause,
}

impl Prefix {
    fn push(&mut self, defs: &Definitions, goal: Goal, place: Place) -> Outcome<()> {
        self.clause.add(defs, &goal, place)?;
        self.rule.body.push(Literal { goal, place });
        Ok(())
    }

    /// The columns of `atom` whose values are known, and the arguments there.
    fn known(&self, atom: &Atom) -> (u64, Vec<Expr>) {
        let known = atom.args.iter().enumerate().filter(|(_, arg)| self.clause.is_ground(arg));
        let (bits, args): (Vec<u64>, _) = known.map(|(at, arg)| (1 << at, arg.clone())).unzip();
        (bits.into_iter().sum(), args)
    }

    fn deriving(&self, relation: RelationId, args: Vec<Expr>) -> Rule {
        Rule { head: atom(relation, args), ..self.rule.clone() }
    }
}

pub fn atom(relation: RelationId, args: Vec<Expr>) -> Atom {
    Atom { relation, args: if args.is_empty() { vec![Expr::Constant(Value::UNIT)] } else { args } }
}

fn check_not_read_by_expressions(
    defs: &Definitions,
    rules: &[Rule],
    top_down: &[bool],
) -> Outcome<()> {
    let in_rules = rules.iter().flat_map(|rule| rule.needs.iter());
    for need in defs.functions.iter().flat_map(|function| &function.needs).chain(in_rules) {
        if let Need::Relation(id, place) = *need
            && top_down[id]
        {
            let name = &defs.relations[id].name;
            let message =
                format!("`{name}` is evaluated top-down, so an expression cannot read it");
            let advice = format!("declare it `@bottomup rel {name}`");
            return Err(Error::at(ErrorKind::NotStratified, place, message).note(advice));
        }
    }
    Ok(())
}
