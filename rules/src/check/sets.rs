//! Rule sets as values, typed by rows as in Madsen and Lhoták's "Fixpoints for the Masses".

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::declare::check_arity;
use super::rule::application;
use super::scope::Binding;
use super::{Checker, Mode};
use crate::builtin;
use crate::definitions::{Meaning, Origin, Relation, SetRule};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{Atom, Expr, Goal, Operation, RelationId, SetLiteral};
use crate::syntax::{Application, Clause, Name, Term};
use crate::types::{Predicate, Type, TypeId};

impl<'a> Checker<'a, '_> {
    /// T-Constraint-Set: all the clauses have one row.
    pub fn rule_set(&mut self, clauses: &'a [Clause<'a>], ty: &Type, at: Place) -> Outcome<Expr> {
        let any = TypeId::RULES.of([self.unknown()]);
        self.fit(&any, ty, at)?;
        let (uses, outer) = (self.frame.uses.len(), self.frame.slots);
        // A local function that a rule calls may read any variable that is around it.
        let has_functions =
            self.frame.bindings.iter().any(|it| matches!(it.1, Binding::Function(_)));
        let around: Vec<_> = self.frame.variables().map(|(slot, _)| slot).collect();
        let mut literal = SetLiteral { facts: vec![], rules: vec![] };
        for clause in clauses {
            let before = self.frame.uses.len();
            for rule in self.clause(clause, Some(ty))? {
                if rule.body.is_empty() && rule.variables.is_empty() {
                    literal.facts.push(rule.head);
                    continue;
                }
                let captured = if has_functions {
                    around.clone()
                } else {
                    self.frame.used_since(before, outer)
                };
                literal.rules.push(self.defs.set_rules.len());
                self.defs.set_rules.push(SetRule { rule, captured: captured.into() });
            }
        }
        let read = self.frame.used_since(uses, outer).into_iter().map(Expr::Variable);
        Ok(Expr::apply(Operation::Rules(Arc::new(literal)), read.collect::<Vec<_>>(), at))
    }

    /// T-Project: the result keeps the predicate's type, and the rest of its row is new.
    pub fn project(
        &mut self,
        name: Name<'_>,
        set: &'a Term<'a>,
        ty: &Type,
        at: Place,
    ) -> Outcome<Expr> {
        let columns = self.unknown();
        let source = self.set_with(name.text, columns.clone(), name.place);
        let set = self.check(set, &source, Mode::Concrete)?;
        let result = self.set_with(name.text, columns, name.place);
        self.fit(&result, ty, at)?;
        Ok(Expr::apply(Operation::Project(name.text.into()), [set], at))
    }

    /// `atom in set`
    pub fn member(&mut self, [atom, set]: &'a [Term<'a>; 2]) -> Outcome<Goal> {
        let message = "expected an atom before `in`";
        let it =
            application(atom).ok_or_else(|| Error::at(ErrorKind::Syntax, atom.place, message))?;
        let ty = TypeId::RULES.of([self.unknown()]);
        let set = self.check(set, &ty, Mode::Concrete)?;
        Ok(Goal::Member(self.set_atom(it, &ty, atom.place)?, set))
    }

    /// T-Head-Atom and T-Body-Atom.
    pub fn set_atom(&mut self, it: &'a Application<'a>, set: &Type, place: Place) -> Outcome<Atom> {
        let arity = it.args.len();
        check_arity(it.name, arity, place)?;
        let name: Arc<str> = it.name.into();
        let relation = *self
            .predicates
            .entry((name.clone(), arity))
            .or_insert_with(|| self.defs.add_relation(Relation::new(name, arity, Origin::Set)));
        // The arguments come first, so that a clash is one between two uses of the predicate.
        let columns = self.unknowns(arity);
        let atom = self.atom_with(relation, it, &columns, place)?;
        let found = self.set_with(it.name, TypeId::COLUMNS.of(columns), place);
        self.fit(&found, set, place)?;
        Ok(atom)
    }

    /// Whether a name in the body of a set's rule is a predicate of rule sets.
    pub fn is_set_predicate(&self, name: &str, meaning: Option<Meaning>) -> bool {
        let is_built_in = || builtin::function(name).is_some() || builtin::theory(name).is_some();
        self.set_heads.contains(name) || meaning.is_none() && !is_built_in()
    }

    /// Records which predicates the item's rule sets can hold together.
    pub fn note_rows(&mut self) -> Outcome<()> {
        for (ty, place) in std::mem::take(&mut self.frame.typed) {
            self.known_at(&ty, place)?.any(&mut |part| {
                if let Type::Apply(TypeId::RULES, row) = part {
                    let key = |it: &Arc<Predicate>| (it.name.clone(), it.columns.args().len());
                    self.rows.push((row[0].predicates().0.iter().map(key).collect(), place));
                }
                false
            });
        }
        Ok(())
    }

    pub fn meetings(&self) -> Vec<(Vec<RelationId>, Place)> {
        let mut seen = FxHashSet::default();
        let meeting = |(row, place): &(Vec<_>, Place)| {
            let mut ids: Vec<_> =
                row.iter().filter_map(|it| self.predicates.get(it).copied()).collect();
            ids.sort_unstable();
            seen.insert(ids.clone()).then_some((ids, *place))
        };
        self.rows.iter().filter_map(meeting).collect()
    }

    /// The type of a rule set with this predicate and any others.
    fn set_with(&mut self, name: &str, columns: Type, place: Place) -> Type {
        let first = Arc::new(Predicate { name: name.into(), columns, place });
        TypeId::RULES.of([Type::Row(first, Arc::new(self.unknown()))])
    }
}
