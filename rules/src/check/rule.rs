//! Facts, rules and the query. The body is checked from left to right, and then the heads.

use super::apply::check_call;
use super::scope::RuleVariable;
use super::term::constants;
use super::{Checker, Clauses, Fact, Mode};
use crate::definitions::{Meaning, Origin, Relation};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Atom, Expr, Goal, Literal, Need, RelationId, Rule, Variable};
use crate::syntax::{Application, Clause, Connective, Term, TermKind};
use crate::types::{Type, TypeId};
use crate::value::Value;

impl<'a> Checker<'a, '_> {
    pub fn top_level_clause(&mut self, clause: &'a Clause<'a>, into: &mut Clauses) -> Outcome<()> {
        self.begin();
        let mut rules = self.clause(clause, None)?;
        self.finish_rules(&mut rules)?;
        for rule in rules {
            let Atom { relation, args } = &rule.head;
            let definition = &self.defs.relations[*relation];
            if definition.extensional && !rule.body.is_empty() {
                let message = format!("`{}` is `@edb`, so no rule can derive it", definition.name);
                return Err(Error::at(ErrorKind::Name, rule.place, message));
            }
            match constants(args).filter(|_| rule.body.is_empty()) {
                Some(row) => into.facts.push(Fact { relation: *relation, row, place: rule.place }),
                None => into.rules.push(rule),
            }
        }
        Ok(())
    }

    /// A query is a rule that copies its answers to a relation of their own.
    pub fn query(&mut self, term: &'a Term<'a>, into: &mut Clauses) -> Outcome<()> {
        let place = term.place;
        if let Some((_, first)) = into.query {
            let error = Error::at(ErrorKind::Name, place, "a program has at most one query");
            return Err(error.label(first, "the first is here"));
        }
        self.begin();
        self.frame.rules.push(vec![]);
        let atom = self.head(term, None)?;
        let asked = &self.defs.relations[atom.relation];
        let mut answers = Relation::new(asked.name.clone(), asked.arity, Origin::Query);
        answers.columns = asked.columns.clone();
        let head = Atom { relation: self.defs.add_relation(answers), args: atom.args.clone() };
        into.query = Some((head.relation, place));
        let variables = self.frame.rules.pop().unwrap_or_default();
        let body = vec![Literal { goal: Goal::Atom(atom), place }];
        let mut rules = rules(vec![head], body, variables, place);
        self.finish_rules(&mut rules)?;
        into.rules.append(&mut rules);
        Ok(())
    }

    /// A rule for each head. `set` is the type of the rule set that the clause is in.
    pub fn clause(&mut self, clause: &'a Clause<'a>, set: Option<&Type>) -> Outcome<Vec<Rule>> {
        self.frame.rules.push(vec![]);
        let body =
            clause.body.iter().map(|term| self.literal(term, set)).collect::<Outcome<_>>()?;
        let heads = clause.heads.iter().map(|term| self.head(term, set)).collect::<Outcome<_>>()?;
        let variables = self.frame.rules.pop().unwrap_or_default();
        variables.iter().try_for_each(check_uses)?;
        Ok(rules(heads, body, variables, clause.place))
    }

    fn finish_rules(&mut self, rules: &mut [Rule]) -> Outcome<()> {
        let frame = self.finish()?;
        for rule in rules {
            let known = |it: &Variable| {
                Ok(Variable { ty: self.known_at(&it.ty, rule.place)?, ..it.clone() })
            };
            rule.variables = rule.variables.iter().map(known).collect::<Outcome<_>>()?;
            rule.frame = frame;
            rule.needs = self.frame.needs.as_slice().into();
        }
        Ok(())
    }

    fn head(&mut self, term: &'a Term<'a>, set: Option<&Type>) -> Outcome<Atom> {
        let expected = || Error::at(ErrorKind::Syntax, term.place, "expected an atom, like `p(X)`");
        let it = application(term).ok_or_else(expected)?;
        match (set, self.defs.meaning(it.name)) {
            (Some(set), _) => self.set_atom(it, set, term.place),
            (None, Some(Meaning::Relation(relation))) => self.atom(relation, it, term.place),
            (None, _) => {
                let message = format!("there is no relation `{}`", it.name);
                let advice = format!("declare it, as in `rel {}(i32, string)`", it.name);
                Err(Error::at(ErrorKind::Name, term.place, message).note(advice))
            }
        }
    }

    fn literal(&mut self, term: &'a Term<'a>, set: Option<&Type>) -> Outcome<Literal> {
        let literal = |goal| Ok(Literal { goal, place: term.place });
        match &term.kind {
            TermKind::Binary(Connective::In, pair) => return literal(self.member(pair)?),
            TermKind::Binary(Connective::Equal, pair) => {
                let ty = self.unknown();
                let left = self.check(&pair[0], &ty, Mode::Concrete)?;
                return literal(Goal::Unify(left, self.check(&pair[1], &ty, Mode::Concrete)?));
            }
            TermKind::Not(operand) => {
                if let Some(atom) = self.body_atom(operand, set)? {
                    return literal(Goal::Absent(atom));
                }
            }
            _ => {
                if let Some(atom) = self.body_atom(term, set)? {
                    return literal(Goal::Atom(atom));
                }
            }
        }
        let guard = self.check(term, &TypeId::BOOL.plain(), Mode::Concrete)?;
        literal(Goal::Unify(guard, Expr::Constant(Value::TRUE)))
    }

    /// The atom that `term` is, unless it is a guard.
    fn body_atom(&mut self, term: &'a Term<'a>, set: Option<&Type>) -> Outcome<Option<Atom>> {
        let Some(it) = application(term).filter(|it| self.frame.binding(it.name).is_none()) else {
            return Ok(None);
        };
        match (set, self.defs.meaning(it.name)) {
            (Some(set), meaning) if self.is_set_predicate(it.name, meaning) => {
                self.set_atom(it, set, term.place).map(Some)
            }
            (_, Some(Meaning::Relation(relation))) => {
                if set.is_some() {
                    self.frame.needs.push(Need::Relation(relation, term.place));
                }
                self.atom(relation, it, term.place).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn atom(&mut self, relation: RelationId, it: &'a Application<'a>, at: Place) -> Outcome<Atom> {
        let columns = self.defs.relations[relation].columns.clone();
        self.atom_with(relation, it, &columns, at)
    }

    pub fn atom_with(
        &mut self,
        relation: RelationId,
        it: &'a Application<'a>,
        columns: &[Type],
        place: Place,
    ) -> Outcome<Atom> {
        check_call(it, columns.len(), place)?;
        let mut args = self.check_all(&it.args, columns, Mode::Concrete)?;
        if args.is_empty() {
            args.push(Expr::Constant(Value::UNIT));
        }
        Ok(Atom { relation, args })
    }
}

/// The application that `term` is, if it has the form of an atom.
pub fn application<'t, 'a>(term: &'t Term<'a>) -> Option<&'t Application<'a>> {
    match &term.kind {
        TermKind::Apply(it) if !it.operator && !it.name.starts_with('#') => Some(it),
        _ => None,
    }
}

fn rules(
    heads: Vec<Atom>,
    body: Vec<Literal>,
    variables: Vec<RuleVariable>,
    place: Place,
) -> Vec<Rule> {
    let owned = |RuleVariable { name, slot, ty, place, .. }| Variable {
        name: name.into(),
        slot,
        ty,
        place,
    };
    let variables: std::sync::Arc<[_]> = variables.into_iter().map(owned).collect();
    let rule = |(head, body)| Rule {
        head,
        body,
        variables: variables.clone(),
        frame: 0,
        needs: Default::default(),
        place,
    };
    let bodies = std::iter::repeat_n(body, heads.len());
    heads.into_iter().zip(bodies).map(rule).collect()
}

/// A variable that is used once is most often a typing slip.
fn check_uses(variable: &RuleVariable<'_>) -> Outcome<()> {
    let name = variable.name;
    let (place, message, advice) = match (name.starts_with('_'), variable.again) {
        (false, None) => (
            variable.place,
            format!("`{name}` is used only once in this rule"),
            format!("if any value will do, write `_{name}`"),
        ),
        (true, Some(again)) => (
            again,
            format!("`{name}` is anonymous, but is used twice"),
            "give it a name that starts with a capital".to_owned(),
        ),
        _ => return Ok(()),
    };
    Err(Error::at(ErrorKind::Unsafe, place, message).note(advice))
}
