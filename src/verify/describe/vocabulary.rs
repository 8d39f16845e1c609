//! What an inferred spec may speak of. In a proof the goals decide that, but here there are none.

use catalyst_frontend::core::{ConstructorId, Type, TypeId, TypeMap, VarId};
use catalyst_specs::logic::{
    Comparison, Name, Node, Predicate, Quantifier, Refined, RelationId, RelationKind, Set, SetKind,
    Substitution, Term, TermKind, Trust,
};
use catalyst_typecheck::{Unknown, columns, ground_relation};

use super::variables;
use crate::verify::Verifier;

/// The most conditions that are taken from the specs of other functions.
const MOST_BORROWED: usize = 12;

/// What a formula is about. The solver is far quicker with these one at a time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    /// Members, numbers and truths, on which the others rest.
    Basic,
    Pairs,
    Bags,
}

impl Verifier<'_> {
    pub(super) fn topic(&self, formula: &Term) -> Topic {
        let has = |test: &dyn Fn(&Set) -> bool| {
            Node::Term(formula).any(&mut |node| matches!(node, Node::Set(set) if test(set)))
        };
        let is_of_pairs = |set: &Set| match &*set.kind {
            SetKind::Apply(relation, _) => matches!(*relation.kind, RelationKind::Defined(id, _)
                if columns(&self.specs.relation(id).body.row).len() > 1),
            _ => false,
        };
        match () {
            _ if has(&|set| set.is_bag) => Topic::Bags,
            _ if has(&is_of_pairs) => Topic::Pairs,
            _ => Topic::Basic,
        }
    }

    /// Formulas about values of the unknowns' types, to serve as the goals of a search.
    pub(super) fn vocabulary(&self, var: VarId, unknowns: &[Unknown]) -> Vec<Term> {
        let mut types: Vec<&Type> = Vec::new();
        for formal in unknowns.iter().flat_map(|unknown| &unknown.formals) {
            if matches!(formal.term.ty, Type::Con(..)) && !types.contains(&&formal.term.ty) {
                types.push(&formal.term.ty);
            }
        }
        let mut found =
            vec![value(0, &Type::int()).compare(Comparison::GreaterEqual, &Term::int(0))];
        for ty in types {
            found.extend(self.about_members(ty));
            let predicates = self.specs.predicates_of(self.program.variable(var).unit);
            found.extend(predicates.flat_map(|predicate| about_predicate(predicate, ty)));
        }
        found.extend(self.borrowed(var));
        found
    }

    fn about_members(&self, ty: &Type) -> Vec<Term> {
        let basic = [RelationId::MEM, RelationId::OBS, RelationId::BAG_MEM, RelationId::OPT];
        let is_step = |id| self.specs.relations.iter().any(|other| other.closure_of == Some(id));
        let own = (RelationId::SND.0 + 1..self.specs.relations.len() as u32).map(RelationId);
        let mut found = Vec::new();
        for id in basic.into_iter().chain(own.filter(|id| !is_step(*id))) {
            let definition = self.specs.relation(id);
            let fits = matches!(definition.domain, Type::Con(..));
            let Some(relation) = ground_relation(self.specs, id, ty).filter(|_| fits) else {
                continue;
            };
            let of = |position: u32| {
                let kind = SetKind::Apply(relation.clone(), value(position, ty));
                Set::new(kind, relation.row.clone(), definition.body.is_bag)
            };
            if definition.body.is_bag || columns(&definition.body.row).len() > 1 {
                found.push(of(0).compare(Comparison::LessEqual, &of(1)));
                continue;
            }
            found.push(of(0).contains(value(1, &relation.row)));
            found.push(of(0).compare(Comparison::LessEqual, &of(1)));
            // Any comparison of members brings the candidates that bound them.
            let member = value(2, &relation.row);
            let TermKind::Var(name) = &*member.kind else { continue };
            found.push(Term::formula(TermKind::Quantified {
                quantifier: Quantifier::Forall,
                vars: vec![(name.clone(), member.ty.clone())],
                set: of(0),
                body: member.compare(Comparison::GreaterEqual, &value(1, &relation.row)),
            }));
        }
        if ty.is(TypeId::LIST) {
            found.push(value(0, ty).built_by(ConstructorId::NIL));
        }
        found
    }

    /// The conditions in the specs that the function's file already has.
    fn borrowed(&self, var: VarId) -> Vec<Term> {
        let unit = self.program.variable(var).unit;
        let mut owners: Vec<&VarId> = self.specs.specs.keys().collect();
        owners.retain(|owner| self.program.variable(**owner).unit == unit);
        owners.retain(|owner| !self.index.is_library(**owner));
        // The specs that follow a helper are the likeliest to be those of its callers.
        owners.sort_by_key(|owner| (**owner < var, owner.0.abs_diff(var.0)));
        let mut found = Vec::new();
        for spec in owners.into_iter().flat_map(|owner| self.specs.of(*owner)) {
            if spec.trust != Trust::Safety {
                conditions(&spec.refined, &mut found);
            }
        }
        found.retain(|condition| {
            !Node::Term(condition).any(&mut |node| {
                matches!(node, Node::Relation(relation)
                    if matches!(*relation.kind, RelationKind::Variable(_)))
            })
        });
        found.truncate(MOST_BORROWED);
        found
    }
}

/// That the predicate holds of a value, or holds if it does of one or two others.
fn about_predicate(predicate: &Predicate, ty: &Type) -> Vec<Term> {
    let mut types = TypeMap::default();
    let fits =
        |(_, own): &(Name, Type)| matches!(own, Type::Con(..)) && own.matches(ty, &mut types);
    let Some(subject) = predicate.params.iter().position(fits) else { return Vec::new() };
    let of = |position: u32| {
        let argument = |(index, (_, own)): (usize, &(Name, Type))| {
            value(
                if index == subject { position } else { 3 + index as u32 },
                &own.substitute(&types),
            )
        };
        let args: Vec<Term> = predicate.params.iter().enumerate().map(argument).collect();
        let names = predicate.params.iter().map(|(name, _)| name.clone());
        let terms = names.zip(args.iter().cloned()).collect();
        let body = Substitution { terms, types: types.clone(), ..Substitution::default() }
            .term(&predicate.body);
        let name = predicate.name.clone();
        Term::formula(TermKind::Predicate { name, args, body })
    };
    vec![of(0), of(1).implies(of(0)), Term::all([of(1), of(2)]).implies(of(0))]
}

fn conditions(refined: &Refined, found: &mut Vec<Term>) {
    match refined {
        Refined::Base { conjuncts, .. } => found.extend(
            (conjuncts.iter().map(|part| part.formula.clone()))
                .filter(|formula| !variables(formula).is_empty()),
        ),
        Refined::Tuple(parts) => parts.iter().for_each(|part| conditions(part, found)),
        Refined::Function { param, result, .. } => {
            conditions(param, found);
            conditions(result, found);
        }
    }
}

/// A variable that inference replaces by each value of its type.
fn value(position: u32, ty: &Type) -> Term {
    Term::var(Name { id: Name::FIRST_SPARE - 1 - position, text: "a".into() }, ty.clone())
}
