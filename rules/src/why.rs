//! Derivations. A run records only the round of each fact. A derivation is found afterwards, by
//! joining each rule's body again and taking premises from earlier rounds.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::definitions::Origin;
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::eval::Machine;
use crate::ir::{Atom, Expr, Goal, Literal, RelationId, Rule};
use crate::model::Model;
use crate::plan::{Clause, Join, wildcard_computations};
use crate::print::Printer;
use crate::stack::deeper;
use crate::term::Term;
use crate::value::{Value, Values};

#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    /// Each fact once, after its premises. The last is the one that was asked about.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub relation: String,
    pub args: Vec<Term>,
    /// The fact as a program writes it.
    pub text: String,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    /// A fact of the program, at this place, or else one that was added to the run.
    Given(Option<Place>),
    Rule {
        /// The whole clause. One with several heads is a rule for each.
        place: Place,
        head: Vec<Pattern>,
        substitution: Vec<Binding>,
        premises: Vec<Premise>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// Several may be `_`.
    pub name: String,
    pub value: Term,
    pub text: String,
}

/// A term of a rule.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// A position in the substitution.
    Variable(usize),
    Constant(Term),
    /// A constructor with a variable within it. A list's is `cons`.
    Constructor(String, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// A call or a formula, and the value that it had in this step.
    Computed(Term),
}

/// A condition in a rule's body.
#[derive(Clone, Debug, PartialEq)]
pub struct Premise {
    /// The condition as it is written.
    pub text: String,
    pub basis: Basis,
}

/// Why a condition holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Basis {
    /// `step` is a position in [`Derivation::steps`].
    Fact { relation: String, args: Vec<Pattern>, step: usize },
    /// An `=` between constructors, constants and variables.
    Equal(Pattern, Pattern),
    /// This atom, with the values filled in, matches no fact.
    Negation(String),
    /// Evaluating it gave true.
    Function,
    /// The same, and the solver was asked on the way.
    Solver,
}

type Fact = (RelationId, Values);

pub fn derive(model: &Model<'_>, relation: RelationId, row: &[Value]) -> Outcome<Derivation> {
    let stated = model.program.facts.iter().map(|it| ((it.relation, &it.row[..]), it.place));
    let mut search = Search {
        model,
        stated: stated.collect(),
        positions: FxHashMap::default(),
        fanouts: RefCell::default(),
        facts: vec![],
        numbers: FxHashMap::default(),
    };
    search.number((relation, row.into()));
    let mut steps = vec![];
    while let Some((relation, row)) = search.facts.get(steps.len()).cloned() {
        let round = search.round(relation, &row);
        steps.push((round, steps.len(), search.step(relation, &row, round)?));
    }
    steps.sort_by_key(|(round, number, _)| (*round, *number));
    let mut position = vec![0; steps.len()];
    steps.iter().enumerate().for_each(|(at, (_, number, _))| position[*number] = at);
    let mut steps: Vec<_> = steps.into_iter().map(|(_, _, step)| step).collect();
    for step in &mut steps {
        let Reason::Rule { premises, .. } = &mut step.reason else { continue };
        for premise in premises {
            if let Basis::Fact { step, .. } = &mut premise.basis {
                *step = position[*step];
            }
        }
    }
    Ok(Derivation { steps })
}

struct Search<'m> {
    model: &'m Model<'m>,
    stated: FxHashMap<(RelationId, &'m [Value]), Place>,
    positions: FxHashMap<RelationId, FxHashMap<&'m [Value], usize>>,
    fanouts: RefCell<FxHashMap<(RelationId, u64), usize>>,
    /// The facts that the derivation uses, in the order in which they were met.
    facts: Vec<Fact>,
    numbers: FxHashMap<Fact, usize>,
}

impl<'m> Search<'m> {
    fn number(&mut self, fact: Fact) -> usize {
        *self.numbers.entry(fact).or_insert_with_key(|fact| {
            self.facts.push(fact.clone());
            self.facts.len() - 1
        })
    }

    fn round(&mut self, relation: RelationId, row: &[Value]) -> u32 {
        let table = &self.model.tables[relation];
        let positions =
            self.positions.entry(relation).or_insert_with(|| table.rows().zip(0..).collect());
        positions.get(row).map_or(u32::MAX, |position| table.round_of(*position))
    }

    fn step(&mut self, relation: RelationId, row: &[Value], round: u32) -> Outcome<Step> {
        let context = &self.model.context;
        let definition = &context.defs.relations[relation];
        let reason = match round {
            0 => Reason::Given(self.stated.get(&(relation, row)).copied()),
            _ => {
                let rules = self.model.program.rules.iter();
                let mut tries = rules.filter(|it| it.head.relation == relation);
                let found = tries.find_map(|it| self.by_rule(it, row, round).transpose());
                let lost = || {
                    Error::new(ErrorKind::Evaluation, "internal error: a fact has no derivation")
                };
                found.ok_or_else(lost)??
            }
        };
        let args = row[..definition.arity].iter().map(|it| Term::of(context, *it)).collect();
        let text = Printer::new(context).fact(relation, row);
        Ok(Step { relation: definition.name.to_string(), args, text, reason })
    }

    fn by_rule(&mut self, rule: &Rule, row: &[Value], round: u32) -> Outcome<Option<Reason>> {
        let Model { context, tables, .. } = self.model;
        let mut aimed = Rule { body: vec![], ..rule.clone() };
        for (arg, value) in rule.head.args.iter().zip(row) {
            let goal = Goal::Unify(Expr::Constant(*value), wildcard_computations(arg, &mut aimed));
            aimed.body.push(Literal { goal, place: rule.place });
        }
        aimed.body.extend(rule.body.iter().cloned());
        let clause = Clause::new(&context.defs, aimed)?;
        let fanout = |id: RelationId, _, key| {
            *self.fanouts.borrow_mut().entry((id, key)).or_insert_with(|| tables[id].fanout(key))
        };
        let (join, mut reason) = (Join::witnessing(&context.defs, &clause, &fanout), None);
        let result = Machine::new(context, tables).join(&join, tables, None, &mut |machine| {
            if !self.is_witness(machine, rule, row, round)? {
                return Ok(());
            }
            reason = Some(self.describe(machine, rule, &clause.bound)?);
            Err(Error::new(ErrorKind::Evaluation, "one witness is enough"))
        });
        if reason.is_some() { Ok(reason) } else { result.map(|()| None) }
    }

    fn is_witness(
        &mut self,
        machine: &mut Machine<'_>,
        rule: &Rule,
        row: &[Value],
        round: u32,
    ) -> Outcome<bool> {
        for literal in rule.body.iter().filter(|literal| is_written(self.model, literal)) {
            if let Goal::Atom(atom) = &literal.goal
                && self.round(atom.relation, &machine.eval_all(&atom.args)?) >= round
            {
                return Ok(false);
            }
        }
        Ok(*machine.eval_all(&rule.head.args)? == *row)
    }

    fn describe(
        &mut self,
        machine: &mut Machine<'_>,
        rule: &Rule,
        bound: &[bool],
    ) -> Outcome<Reason> {
        let (model, context) = (self.model, &self.model.context);
        let mut instance = Instance { model, machine, slots: vec![] };
        let mut substitution = vec![];
        for variable in rule.variables.iter().filter(|it| bound[it.slot] && !it.name.is_empty()) {
            let value = instance.machine.eval(&Expr::Variable(variable.slot))?;
            let text = Printer::new(context).value(value, Some(&variable.ty));
            substitution.push(Binding {
                name: variable.name.to_string(),
                value: Term::of(context, value),
                text,
            });
            instance.slots.push(variable.slot);
        }
        let mut premises = vec![];
        for literal in rule.body.iter().filter(|literal| is_written(model, literal)) {
            let basis = match &literal.goal {
                Goal::Atom(atom) => Basis::Fact {
                    relation: context.defs.relations[atom.relation].name.to_string(),
                    step: self.number((atom.relation, instance.machine.eval_all(&atom.args)?)),
                    args: instance.args(atom)?,
                },
                Goal::Absent(atom) => Basis::Negation(instance.absent(atom, bound)?),
                Goal::Unify(a, b) if a.is_data() && b.is_data() => {
                    Basis::Equal(instance.pattern(a)?, instance.pattern(b)?)
                }
                goal => {
                    let before = instance.machine.questions;
                    goal.exprs().try_for_each(|expr| instance.machine.eval(expr).map(drop))?;
                    if instance.machine.questions > before {
                        Basis::Solver
                    } else {
                        Basis::Function
                    }
                }
            };
            premises.push(Premise { text: model.program.text(literal.place), basis });
        }
        Ok(Reason::Rule {
            place: rule.place,
            head: instance.args(&rule.head)?,
            substitution,
            premises,
        })
    }
}

/// Whether the literal is the program's own, and not the magic-set rewriting's.
fn is_written(model: &Model<'_>, literal: &Literal) -> bool {
    let is_auxiliary =
        |atom: &Atom| model.context.defs.relations[atom.relation].origin == Origin::Auxiliary;
    !matches!(&literal.goal, Goal::Atom(atom) if is_auxiliary(atom))
}

/// A rule with a value for each of its variables.
struct Instance<'i, 'm> {
    model: &'i Model<'i>,
    machine: &'i mut Machine<'m>,
    /// The slot of each entry of the substitution.
    slots: Vec<usize>,
}

impl Instance<'_, '_> {
    fn args(&mut self, atom: &Atom) -> Outcome<Vec<Pattern>> {
        self.patterns(&atom.args[..self.model.context.defs.relations[atom.relation].arity])
    }

    fn patterns(&mut self, exprs: &[Expr]) -> Outcome<Vec<Pattern>> {
        deeper(|| exprs.iter().map(|expr| self.pattern(expr)).collect())
    }

    fn pattern(&mut self, expr: &Expr) -> Outcome<Pattern> {
        let context = &self.model.context;
        if let Expr::Variable(slot) = expr
            && let Some(position) = self.slots.iter().position(|other| other == slot)
        {
            return Ok(Pattern::Variable(position));
        }
        Ok(match expr {
            Expr::Constant(value) => Pattern::Constant(Term::of(context, *value)),
            Expr::Construct(crate::ir::Symbol::TUPLE, args) => Pattern::Tuple(self.patterns(args)?),
            Expr::Construct(symbol, args) if !context.defs.constructor(*symbol).is_formula() => {
                Pattern::Constructor(
                    context.defs.constructor(*symbol).name.to_string(),
                    self.patterns(args)?,
                )
            }
            _ => Pattern::Computed(Term::of(context, self.machine.eval(expr)?)),
        })
    }

    fn absent(&mut self, atom: &Atom, bound: &[bool]) -> Outcome<String> {
        let context = &self.model.context;
        let relation = &context.defs.relations[atom.relation];
        let show = |(arg, ty)| match arg {
            &Expr::Variable(slot) if !bound[slot] => Ok("_".to_owned()),
            _ => Ok(Printer::new(context).value(self.machine.eval(arg)?, Some(ty))),
        };
        let args =
            atom.args.iter().zip(&relation.columns).map(show).collect::<Outcome<Vec<_>>>()?;
        let name = &relation.name;
        Ok(if args.is_empty() { name.to_string() } else { format!("{name}({})", args.join(", ")) })
    }
}
