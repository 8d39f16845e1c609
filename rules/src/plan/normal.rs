//! The safety check, from left to right, and rules in a form whose parts can be reordered.

use crate::definitions::Definitions;
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Atom, Expr, Goal, RelationId, Rule, Slot};
use crate::stack::deeper;
use crate::value::Value;

/// Each part of a body is one level of recursion in the join.
const MAX_PARTS: usize = 1000;

/// A safe rule. The arguments of its atoms are variables and constants alone.
pub struct Clause {
    pub rule: Rule,
    pub parts: Vec<Part>,
    /// For each slot of the frame, whether it has a value before the body starts.
    pub given: Vec<bool>,
    /// The same, at the end of the body.
    pub bound: Vec<bool>,
    /// The slots that get their values from a call.
    pub computed: Vec<Slot>,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Constant(Value),
    Slot(Slot),
}

pub enum Part {
    /// With a slot, the atom is looked for in the rule set there.
    Atom { relation: RelationId, args: Vec<Operand>, set: Option<Slot> },
    /// Columns that are not in `key` can have any value.
    Absent { relation: RelationId, key: u64, args: Vec<Operand> },
    /// In the order of the source, one side is ground and the other can be matched.
    Unify(Expr, Expr),
}

impl Clause {
    pub fn new(defs: &Definitions, rule: Rule) -> Outcome<Clause> {
        let mut clause = Clause::start(&rule);
        rule.body.iter().try_for_each(|literal| clause.add(defs, &literal.goal, literal.place))?;
        rule.head.args.iter().try_for_each(|arg| clause.require_ground(arg, None))?;
        if clause.parts.len() > MAX_PARTS {
            let message = format!("this rule has more than {MAX_PARTS} conditions");
            return Err(Error::at(ErrorKind::Unsafe, rule.place, message).note("split it"));
        }
        clause.rule = rule;
        Ok(clause)
    }

    /// A clause for the rule, with none of its body added yet.
    pub fn start(rule: &Rule) -> Clause {
        let mut given = vec![true; rule.frame];
        rule.variables.iter().for_each(|variable| given[variable.slot] = false);
        let (head, variables, needs) =
            (rule.head.clone(), rule.variables.clone(), rule.needs.clone());
        let rule = Rule { head, body: vec![], variables, needs, ..*rule };
        Clause { rule, parts: vec![], bound: given.clone(), given, computed: vec![] }
    }

    pub fn add(&mut self, defs: &Definitions, goal: &Goal, place: Place) -> Outcome<()> {
        match goal {
            Goal::Atom(atom) => self.add_atom(atom, None, place),
            Goal::Member(atom, set) => {
                self.require_ground(set, Some(place))?;
                let slot = self.named(set);
                self.add_atom(atom, Some(slot), place)
            }
            Goal::Absent(Atom { relation, args }) => {
                let (mut key, mut operands) = (0, vec![]);
                for (column, arg) in args.iter().enumerate() {
                    if !self.is_wildcard(arg) {
                        self.require_ground(arg, Some(place))?;
                        key |= 1 << column;
                        operands
                            .push(operand(arg).unwrap_or_else(|| Operand::Slot(self.named(arg))));
                    }
                }
                self.parts.push(Part::Absent { relation: *relation, key, args: operands });
                Ok(())
            }
            Goal::Unify(left, right) => self.add_unify(defs, left, right, place),
        }
    }

    pub fn is_ground(&self, expr: &Expr) -> bool {
        is_ground(expr, &self.bound)
    }

    fn add_atom(&mut self, atom: &Atom, set: Option<Slot>, place: Place) -> Outcome<()> {
        let (mut args, mut afterwards) = (vec![], vec![]);
        for arg in &atom.args {
            args.push(match operand(arg) {
                Some(simple) => simple,
                None if self.is_ground(arg) => Operand::Slot(self.named(arg)),
                None => {
                    let slot = self.temporary();
                    afterwards.push(Part::Unify(Expr::Variable(slot), arg.clone()));
                    Operand::Slot(slot)
                }
            });
        }
        atom.args.iter().try_for_each(|arg| self.bind(arg, place))?;
        self.parts.push(Part::Atom { relation: atom.relation, args, set });
        self.parts.append(&mut afterwards);
        Ok(())
    }

    fn add_unify(&mut self, defs: &Definitions, a: &Expr, b: &Expr, place: Place) -> Outcome<()> {
        if !a.is_data() || !b.is_data() {
            let mut note = |slot: Slot| self.computed.extend((!self.bound[slot]).then_some(slot));
            [a, b].iter().for_each(|side| side.each_variable(&mut note));
        }
        match (a, b) {
            _ if self.is_ground(a) => self.bind(b, place)?,
            _ if self.is_ground(b) => self.bind(a, place)?,
            (Expr::Construct(f, xs), Expr::Construct(g, ys))
                if defs.canonical(*f) == defs.canonical(*g) =>
            {
                let mut pairs = xs.iter().zip(ys.iter());
                return deeper(|| pairs.try_for_each(|(x, y)| self.add_unify(defs, x, y, place)));
            }
            // Blame the side that cannot be a pattern, if there is one.
            _ => self.require_ground(if a.is_data() { b } else { a }, Some(place))?,
        }
        self.parts.push(Part::Unify(a.clone(), b.clone()));
        Ok(())
    }

    /// Matches `pattern` against a value.
    fn bind(&mut self, pattern: &Expr, place: Place) -> Outcome<()> {
        match pattern {
            Expr::Variable(slot) => self.bound[*slot] = true,
            Expr::Construct(_, args) => {
                deeper(|| args.iter().try_for_each(|arg| self.bind(arg, place)))?;
            }
            _ => self.require_ground(pattern, Some(place))?,
        }
        Ok(())
    }

    fn temporary(&mut self) -> Slot {
        self.given.push(false);
        self.bound.push(true);
        self.given.len() - 1
    }

    /// A slot with the value of a ground expression.
    fn named(&mut self, expr: &Expr) -> Slot {
        let slot = self.temporary();
        self.computed.extend((!expr.is_data()).then_some(slot));
        self.parts.push(Part::Unify(expr.clone(), Expr::Variable(slot)));
        slot
    }

    fn is_wildcard(&self, expr: &Expr) -> bool {
        let &Expr::Variable(slot) = expr else { return false };
        let anonymous = |it: &crate::ir::Variable| it.slot == slot && it.name.starts_with('_');
        !self.bound[slot] && self.rule.variables.iter().any(anonymous)
    }

    /// `literal` is the place of the condition that needs the value, unless the head does.
    fn require_ground(&self, expr: &Expr, literal: Option<Place>) -> Outcome<()> {
        let mut unbound = None;
        expr.each_variable(|slot| unbound = unbound.or((!self.bound[slot]).then_some(slot)));
        let Some(variable) = self.rule.variables.iter().find(|it| Some(it.slot) == unbound) else {
            return Ok(());
        };
        let (name, error) =
            (&variable.name, |place, text| Error::at(ErrorKind::Unsafe, place, text));
        Err(match literal {
            Some(place) => {
                error(place, format!("`{name}` is not bound before this needs its value")).note(
                    "a body is read from left to right: put first an atom or an `=` that binds it",
                )
            }
            None => error(variable.place, format!("`{name}` is in the head, but nothing binds it"))
                .note("bind it with an atom that is not negated, or with `=`"),
        })
    }
}

pub fn is_ground(expr: &Expr, bound: &[bool]) -> bool {
    !expr.any(&mut |part| matches!(part, Expr::Variable(slot) if !bound[*slot]))
}

fn operand(expr: &Expr) -> Option<Operand> {
    match expr {
        Expr::Constant(value) => Some(Operand::Constant(*value)),
        Expr::Variable(slot) => Some(Operand::Slot(*slot)),
        _ => None,
    }
}
