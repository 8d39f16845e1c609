//! Relations read off a call's arguments and types, as guesses for its relation variables.

use catalyst_frontend::core::{Type, TypeId};
use catalyst_specs::logic::{
    Name, Node, Refined, Relation, RelationId, RelationKind, Set, SetKind, SetOperator,
    Substitution, Term, TermKind,
};
use catalyst_syntax::Span;

use super::Checker;
use super::instantiate::ground_relation;
use super::refined::spine;
use super::value::{Value, leaves};

/// A predicate's test is found by trying each value of the booleans that it computes.
const MOST_BOOLEANS: usize = 4;

impl<'a> Checker<'a> {
    /// For `fun x -> p`, `if p then {x} else {}` and its complement. For `fun x -> e`, `{e}` and the
    /// members of `e`.
    pub(super) fn read_off(
        &mut self,
        refined: &Refined,
        args: &[Value<'a>],
        span: Span,
    ) -> Vec<Relation> {
        let mut found = Vec::new();
        for (param, arg) in spine(refined).0.into_iter().zip(args) {
            let ty = arg.ty();
            let Some((domain, range)) = ty.as_arrow().filter(|_| spine(param).0.len() == 1) else {
                continue;
            };
            let name = self.fresh_name("x".into());
            let element = Term::var(name.clone(), domain.clone());
            let Some(result) = self.pure_result(arg, &element, range, span) else { continue };
            let bodies = if range.is(TypeId::BOOL) {
                let (some, none) = (Set::single(element), Set::empty(domain.clone()));
                let filter = |yes: &Set, no: &Set| {
                    Set::new(
                        SetKind::If(result.clone(), yes.clone(), no.clone()),
                        domain.clone(),
                        false,
                    )
                };
                vec![filter(&some, &none), filter(&none, &some)]
            } else {
                vec![Set::single(result.clone()), self.members_of(&result)]
            };
            found.extend(bodies.into_iter().map(|body| lambda(&name, domain, body)));
        }
        found
    }

    /// For a tuple, everything that its components hold.
    pub(super) fn union_of_components(&mut self, domain: &Type) -> Option<Relation> {
        let name = self.fresh_name("x".into());
        let parts: Vec<Set> = leaves(&Term::var(name.clone(), domain.clone()))
            .iter()
            .map(|leaf| self.members_of(leaf))
            .collect();
        (parts.len() > 1 && parts.iter().all(|part| part.row == parts[0].row)).then_some(())?;
        let union =
            parts.into_iter().reduce(|left, right| left.combine(SetOperator::Union, &right))?;
        Some(lambda(&name, domain, union))
    }

    pub(super) fn empty_relation(&mut self, like: &Relation) -> Relation {
        lambda(&self.fresh_name("x".into()), &like.domain, Set::empty(like.row.clone()))
    }

    /// The members of a list or an option. Any other value is its own only member.
    fn members_of(&self, term: &Term) -> Set {
        match [RelationId::MEM, RelationId::OPT]
            .into_iter()
            .find_map(|id| ground_relation(self.specs, id, &term.ty))
        {
            Some(relation) => {
                Set::new(SetKind::Apply(relation.clone(), term.clone()), relation.row, false)
            }
            None => Set::single(term.clone()),
        }
    }

    /// Runs code and leaves no obligation, so it must leave no record that the code was checked.
    fn trial<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let (obligations, closures) = (self.out.obligations.len(), self.closures.len());
        let checked = (self.instances.clone(), self.entered.clone(), self.summarised.clone());
        let result = self.later(action);
        self.out.obligations.truncate(obligations);
        self.closures.truncate(closures);
        (self.instances, self.entered, self.summarised) = checked;
        result
    }

    /// The function's result in terms of its argument.
    fn pure_result(
        &mut self,
        function: &Value<'a>,
        arg: &Term,
        ty: &Type,
        span: Span,
    ) -> Option<Term> {
        let constants = self.constants.len();
        let outcome = self.trial(|checker| {
            let start = checker.path.fact;
            let result = checker.joined(ty, |checker, then| {
                checker.apply(function, vec![Value::Term(arg.clone())], span, then)
            });
            Some((result?.as_term()?, checker.facts_since(start)))
        });
        let (result, facts) = outcome?;
        let booleans: Vec<&Name> = self.constants[constants..]
            .iter()
            .filter(|(_, ty)| ty.is(TypeId::BOOL))
            .map(|(name, _)| name)
            .collect();
        if !ty.is(TypeId::BOOL) || booleans.is_empty() {
            let locals = &self.constants[constants..];
            let is_local = |term: &Term| matches!(&*term.kind, TermKind::Var(name) if locals.iter().any(|(local, _)| local == name));
            return (!Node::Term(&result)
                .any(&mut |node| matches!(node, Node::Term(term) if is_local(term))))
            .then_some(result);
        }
        (booleans.len() <= MOST_BOOLEANS && facts.unknowns.is_empty()).then_some(())?;
        let is_true = Term::all([facts.formula, result]);
        let case = |bits: usize| {
            let values = booleans
                .iter()
                .enumerate()
                .map(|(index, name)| ((*name).clone(), Term::bool(bits >> index & 1 == 1)));
            Substitution { terms: values.collect(), ..Substitution::default() }.term(&is_true)
        };
        Some(Term::any((0..1 << booleans.len()).map(case)))
    }
}

fn lambda(param: &Name, domain: &Type, body: Set) -> Relation {
    let row = body.row.clone();
    Relation::new(
        RelationKind::Lambda {
            name: "Rguess".into(),
            args: Vec::new(),
            param: param.clone(),
            body,
        },
        domain.clone(),
        row,
    )
}
