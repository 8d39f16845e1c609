//! Simultaneous substitution of terms, types and relations.

use std::sync::Arc;

use catalyst_frontend::core::{Type, TypeMap, VarId};
use rustc_hash::FxHashMap;

use super::{Conjunct, Name, Refined, Relation, RelationKind, Set, SetKind, Term, TermKind};

/// What is put in is not substituted again. It cannot be captured as long as its free names are
/// not binders of the formula, which holds because every binder has its own [`Name`].
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    pub terms: FxHashMap<Name, Term>,
    pub captured: FxHashMap<VarId, Term>,
    pub types: TypeMap,
    pub relations: FxHashMap<Name, Relation>,
}

impl Substitution {
    pub fn term(&self, term: &Term) -> Term {
        self.term_with(term, &mut |rebuilt| rebuilt)
    }

    pub fn set(&self, set: &Set) -> Set {
        self.set_with(set, &mut |rebuilt| rebuilt)
    }

    pub fn relation(&self, relation: &Relation) -> Relation {
        self.relation_with(relation, &mut |rebuilt| rebuilt)
    }

    pub fn refined(&self, refined: &Refined) -> Refined {
        match refined {
            Refined::Base { binder, conjuncts } => {
                let one = |part: &Conjunct| Conjunct { formula: self.term(&part.formula), ..*part };
                Refined::Base {
                    binder: binder.clone(),
                    conjuncts: conjuncts.iter().map(one).collect(),
                }
            }
            Refined::Tuple(parts) => {
                Refined::Tuple(parts.iter().map(|p| self.refined(p)).collect())
            }
            Refined::Function { name, param, result } => Refined::Function {
                name: name.clone(),
                param: Arc::new(self.refined(param)),
                result: Arc::new(self.refined(result)),
            },
        }
    }

    /// Also passes each rebuilt subterm through `rewrite`, innermost first.
    pub fn term_with(&self, term: &Term, rewrite: &mut dyn FnMut(Term) -> Term) -> Term {
        use TermKind as Kind;
        let replacement = match &*term.kind {
            Kind::Var(name) => self.terms.get(name),
            Kind::Captured(var) => self.captured.get(var),
            _ => None,
        };
        if let Some(replacement) = replacement {
            return replacement.clone();
        }
        let mut one = |inner: &Term| self.term_with(inner, rewrite);
        let kind = match &*term.kind {
            Kind::Var(_) | Kind::Captured(_) | Kind::Literal(_) => {
                return rewrite(Term { kind: term.kind.clone(), ty: self.ty(&term.ty) });
            }
            Kind::Tuple(parts) => Kind::Tuple(parts.iter().map(one).collect()),
            Kind::Project(tuple, index) => Kind::Project(one(tuple), *index),
            Kind::Construct(id, args) => Kind::Construct(*id, args.iter().map(one).collect()),
            Kind::Field(value, id, index) => Kind::Field(one(value), *id, *index),
            Kind::Is(value, id) => Kind::Is(one(value), *id),
            Kind::If(test, then, otherwise) => Kind::If(one(test), one(then), one(otherwise)),
            Kind::Not(inner) => Kind::Not(one(inner)),
            Kind::And(parts) => Kind::And(parts.iter().map(one).collect()),
            Kind::Or(parts) => Kind::Or(parts.iter().map(one).collect()),
            Kind::Implies(left, right) => Kind::Implies(one(left), one(right)),
            Kind::Compare(how, left, right) => Kind::Compare(*how, one(left), one(right)),
            Kind::Arithmetic(how, left, right) => Kind::Arithmetic(*how, one(left), one(right)),
            Kind::Measure(id, value) => Kind::Measure(*id, one(value)),
            Kind::Length(value) => Kind::Length(one(value)),
            Kind::Member(row, set) => Kind::Member(one(row), self.set_with(set, rewrite)),
            Kind::CompareSets(how, left, right) => {
                Kind::CompareSets(*how, self.set_with(left, rewrite), self.set_with(right, rewrite))
            }
            Kind::Quantified { quantifier, vars, set, body } => Kind::Quantified {
                quantifier: *quantifier,
                vars: self.vars(vars),
                body: one(body),
                set: self.set_with(set, rewrite),
            },
            Kind::Returns { function, args, result } => Kind::Returns {
                function: one(function),
                result: one(result),
                args: args.iter().map(one).collect(),
            },
            Kind::Predicate { name, args, body } => Kind::Predicate {
                name: name.clone(),
                body: one(body),
                args: args.iter().map(one).collect(),
            },
            Kind::Witnessed { vars, body } => {
                Kind::Witnessed { vars: self.vars(vars), body: one(body) }
            }
        };
        rewrite(Term::new(kind, self.ty(&term.ty)))
    }

    fn set_with(&self, set: &Set, rewrite: &mut dyn FnMut(Term) -> Term) -> Set {
        let kind = match &*set.kind {
            SetKind::Empty => SetKind::Empty,
            SetKind::Row(row) => SetKind::Row(self.term_with(row, rewrite)),
            SetKind::Binary(how, left, right) => {
                SetKind::Binary(*how, self.set_with(left, rewrite), self.set_with(right, rewrite))
            }
            SetKind::If(test, then, otherwise) => SetKind::If(
                self.term_with(test, rewrite),
                self.set_with(then, rewrite),
                self.set_with(otherwise, rewrite),
            ),
            SetKind::Apply(relation, value) => SetKind::Apply(
                self.relation_with(relation, rewrite),
                self.term_with(value, rewrite),
            ),
        };
        Set::new(kind, self.ty(&set.row), set.is_bag)
    }

    fn relation_with(
        &self,
        relation: &Relation,
        rewrite: &mut dyn FnMut(Term) -> Term,
    ) -> Relation {
        let kind = match &*relation.kind {
            RelationKind::Variable(name) => match self.relations.get(name) {
                Some(replacement) => return replacement.clone(),
                None => RelationKind::Variable(name.clone()),
            },
            RelationKind::Identity => RelationKind::Identity,
            RelationKind::Defined(id, args) => RelationKind::Defined(
                *id,
                args.iter().map(|arg| self.relation_with(arg, rewrite)).collect(),
            ),
            RelationKind::Lambda { name, args, param, body } => RelationKind::Lambda {
                name: name.clone(),
                args: args.iter().map(|arg| self.term_with(arg, rewrite)).collect(),
                param: param.clone(),
                body: self.set_with(body, rewrite),
            },
        };
        Relation::new(kind, self.ty(&relation.domain), self.ty(&relation.row))
    }

    fn vars(&self, vars: &[(Name, Type)]) -> Vec<(Name, Type)> {
        vars.iter().map(|(name, ty)| (name.clone(), self.ty(ty))).collect()
    }

    fn ty(&self, ty: &Type) -> Type {
        ty.substitute(&self.types)
    }
}
