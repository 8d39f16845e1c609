//! What depends on what, and the check that no relation depends on its own absence.

use super::Gate;
use super::graph::{components, search};
use crate::definitions::Definitions;
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Goal, Need, RelationId, Rule};

/// The nodes are the relations, and after them the functions.
pub struct Dependencies<'d> {
    defs: &'d Definitions,
    edges: Vec<Edge>,
    pub successors: Vec<Vec<usize>>,
}

struct Edge {
    from: usize,
    to: usize,
    how: Use,
    place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Atom,
    Negation,
    /// From an expression.
    Call,
}

/// The stratum of each relation.
pub fn levels(defs: &Definitions, rules: Vec<&Rule>, gates: &[Gate]) -> Vec<usize> {
    let mut graph = Dependencies::new(defs, rules);
    for gate in gates {
        graph.successors[gate.done].extend([gate.asked, gate.subject]);
    }
    components(&graph.successors)
}

pub fn check_stratified<'r>(
    defs: &Definitions,
    rules: impl IntoIterator<Item = &'r Rule>,
) -> Outcome<()> {
    let graph = Dependencies::new(defs, rules);
    let component = components(&graph.successors);
    let is_negative = |edge: &&Edge| edge.how != Use::Atom && edge.from < defs.relations.len();
    match graph.edges.iter().filter(is_negative).find(|it| component[it.from] == component[it.to]) {
        Some(edge) => Err(graph.cycle_error(edge)),
        None => Ok(()),
    }
}

/// Definition 4.6 of "Fixpoints for the Masses": an expression's type lists its predicates, so it
/// can hold only the rules that mention no others. Those must be stratified.
pub fn check_rule_sets(defs: &Definitions, meetings: &[(Vec<RelationId>, Place)]) -> Outcome<()> {
    let rules = || defs.set_rules.iter().map(|entry| &entry.rule);
    if check_stratified(defs, rules()).is_ok() {
        return Ok(());
    }
    for (predicates, place) in meetings {
        let listed = |id: RelationId| !defs.relations[id].is_in_sets() || predicates.contains(&id);
        let fits = |rule: &&Rule| {
            listed(rule.head.relation)
                && rule.body.iter().all(|literal| match &literal.goal {
                    Goal::Atom(atom) | Goal::Absent(atom) => listed(atom.relation),
                    _ => true,
                })
        };
        check_stratified(defs, rules().filter(fits)).map_err(|error| {
            error.label(*place, "the type of this rule set lets those rules meet")
        })?;
    }
    Ok(())
}

impl<'d> Dependencies<'d> {
    pub fn new<'r>(defs: &'d Definitions, rules: impl IntoIterator<Item = &'r Rule>) -> Self {
        let successors = vec![vec![]; defs.relations.len() + defs.functions.len()];
        let mut graph = Self { defs, edges: vec![], successors };
        for rule in rules {
            let from = rule.head.relation;
            for literal in &rule.body {
                match &literal.goal {
                    Goal::Atom(atom) => graph.add(from, atom.relation, Use::Atom, literal.place),
                    Goal::Absent(atom) => {
                        graph.add(from, atom.relation, Use::Negation, literal.place)
                    }
                    _ => {}
                }
            }
            graph.add_needs(from, &rule.needs);
        }
        for (id, function) in defs.functions.iter().enumerate() {
            graph.add_needs(defs.relations.len() + id, &function.needs);
        }
        graph
    }

    /// The relations that the rule's expressions read, through any functions.
    pub fn read_by_expressions(&self, rule: &Rule) -> Vec<RelationId> {
        let mut found: Vec<_> = rule.needs.iter().map(|need| self.node(*need).0).collect();
        found.sort_unstable();
        found.dedup();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            for successor in
                self.successors[node].iter().filter(|_| node >= self.defs.relations.len())
            {
                if !found.contains(successor) {
                    found.push(*successor);
                }
            }
            next += 1;
        }
        found.retain(|node| *node < self.defs.relations.len());
        found
    }

    /// Whether each node depends on one of `targets`, or is one.
    pub fn reaching(&self, targets: &[usize]) -> Vec<bool> {
        let mut predecessors = vec![vec![]; self.successors.len()];
        self.edges.iter().for_each(|edge| predecessors[edge.to].push(edge.from));
        search(&predecessors, targets).iter().map(Option::is_some).collect()
    }

    fn node(&self, need: Need) -> (usize, Place) {
        match need {
            Need::Relation(id, place) => (id, place),
            Need::Function(id, place) => (self.defs.relations.len() + id, place),
        }
    }

    fn add_needs(&mut self, from: usize, needs: &[Need]) {
        for need in needs {
            let (to, place) = self.node(*need);
            self.add(from, to, Use::Call, place);
        }
    }

    fn add(&mut self, from: usize, to: usize, how: Use, place: Place) {
        self.successors[from].push(to);
        self.edges.push(Edge { from, to, how, place });
    }

    fn name(&self, node: usize) -> &str {
        match node.checked_sub(self.defs.relations.len()) {
            Some(function) => &self.defs.functions[function].name,
            None => &self.defs.relations[node].name,
        }
    }

    fn cycle_error(&self, first: &Edge) -> Box<Error> {
        let before = search(&self.successors, &[first.to]);
        let (mut cycle, mut node) = (vec![], first.from);
        while let Some(previous) = before[node].filter(|previous| *previous != node) {
            cycle.extend(self.edges.iter().find(|edge| (edge.from, edge.to) == (previous, node)));
            node = previous;
        }
        cycle.push(first);
        cycle.reverse();
        let step = |edge: &Edge| {
            format!("{}{}", if edge.how == Use::Negation { "!" } else { "" }, self.name(edge.to))
        };
        let path: Vec<_> = cycle.iter().map(|edge| step(edge)).collect();
        let head = self.name(first.from);
        let through = if first.how == Use::Negation { "negation" } else { "an expression" };
        let message = format!(
            "the rules are not stratified: `{head}` depends on itself through {through}, in the cycle {head} -> {}",
            path.join(" -> ")
        );
        let error = Error::at(ErrorKind::NotStratified, first.place, message)
            .note("a relation must be complete before it is negated or read from an expression");
        cycle.iter().take(12).fold(error, |error, edge| {
            error.label(
                edge.place,
                format!("`{}` depends on `{}`", self.name(edge.from), step(edge)),
            )
        })
    }
}
