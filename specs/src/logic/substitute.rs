//! Simultaneous substitution of terms, types and relations.

use std::sync::Arc;

use catalyst_frontend::core::{Type, TypeMap, VarId};
use rustc_hash::FxHashMap;

use super::binders::first_unused;
use super::{Conjunct, Name, Node, Refined, Relation, RelationKind, Set, SetKind, Term, TermKind};

/// What is put in is not substituted again, and is never captured: each binder that the
/// substitution passes through gets a name that nothing in its scope uses.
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
        Walk::new(self, &mut |rebuilt| rebuilt).set(set)
    }

    pub fn relation(&self, relation: &Relation) -> Relation {
        Walk::new(self, &mut |rebuilt| rebuilt).relation(relation)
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

    /// Also passes each rebuilt subterm through `rewrite`, innermost first. A bound variable is then
    /// a free one with a new name, for which [`Name::is_bound`] holds.
    pub fn term_with(&self, term: &Term, rewrite: &mut dyn FnMut(Term) -> Term) -> Term {
        Walk::new(self, rewrite).term(term)
    }
}

/// One pass over a term.
struct Walk<'a> {
    substitution: &'a Substitution,
    rewrite: &'a mut dyn FnMut(Term) -> Term,
    /// The new names of the variables that are bound around the current subterm.
    renamed: FxHashMap<u32, Name>,
    inner_binders: InnerBinders,
}

#[derive(Clone, Copy, PartialEq)]
enum InnerBinders {
    Renamed,
    /// For closing a binder, whose new names are above all those within it.
    Kept,
}

/// What a binder can be around.
trait Body: Sized {
    fn rebuilt(&self, walk: &mut Walk) -> Self;
    fn node(&self) -> Node<'_>;
}

impl Body for Term {
    fn rebuilt(&self, walk: &mut Walk) -> Term {
        walk.term(self)
    }

    fn node(&self) -> Node<'_> {
        Node::Term(self)
    }
}

impl Body for Set {
    fn rebuilt(&self, walk: &mut Walk) -> Set {
        walk.set(self)
    }

    fn node(&self) -> Node<'_> {
        Node::Set(self)
    }
}

impl<'a> Walk<'a> {
    fn new(substitution: &'a Substitution, rewrite: &'a mut dyn FnMut(Term) -> Term) -> Self {
        let renamed = FxHashMap::default();
        Walk { substitution, rewrite, renamed, inner_binders: InnerBinders::Renamed }
    }

    fn term(&mut self, term: &Term) -> Term {
        use TermKind as Kind;
        let replacement = match &*term.kind {
            Kind::Var(name) => match self.renamed.get(&name.id) {
                Some(new) => {
                    let bound = Term::var(new.clone(), self.ty(&term.ty));
                    return (self.rewrite)(bound);
                }
                None => self.substitution.terms.get(name),
            },
            Kind::Captured(var) => self.substitution.captured.get(var),
            _ => None,
        };
        if let Some(replacement) = replacement {
            return replacement.clone();
        }
        let ty = self.ty(&term.ty);
        let mut one = |inner: &Term| self.term(inner);
        let kind = match &*term.kind {
            Kind::Var(_) | Kind::Captured(_) | Kind::Literal(_) => {
                return (self.rewrite)(Term { kind: term.kind.clone(), ty });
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
            Kind::Member(row, set) => Kind::Member(one(row), self.set(set)),
            Kind::CompareSets(how, left, right) => {
                Kind::CompareSets(*how, self.set(left), self.set(right))
            }
            Kind::Quantified { quantifier, vars, set, body } => {
                let (vars, body) = self.typed_binder(vars, body);
                Kind::Quantified { quantifier: *quantifier, vars, body, set: self.set(set) }
            }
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
                let (vars, body) = self.typed_binder(vars, body);
                Kind::Witnessed { vars, body }
            }
        };
        (self.rewrite)(Term::new(kind, ty))
    }

    fn set(&mut self, set: &Set) -> Set {
        let kind = match &*set.kind {
            SetKind::Empty => SetKind::Empty,
            SetKind::Row(row) => SetKind::Row(self.term(row)),
            SetKind::Binary(how, left, right) => {
                SetKind::Binary(*how, self.set(left), self.set(right))
            }
            SetKind::If(test, then, otherwise) => {
                SetKind::If(self.term(test), self.set(then), self.set(otherwise))
            }
            SetKind::Apply(relation, value) => {
                SetKind::Apply(self.relation(relation), self.term(value))
            }
        };
        Set::new(kind, self.ty(&set.row), set.is_bag)
    }

    fn relation(&mut self, relation: &Relation) -> Relation {
        let kind = match &*relation.kind {
            RelationKind::Variable(name) => match self.substitution.relations.get(name) {
                Some(replacement) => return replacement.clone(),
                None => RelationKind::Variable(name.clone()),
            },
            RelationKind::Identity => RelationKind::Identity,
            RelationKind::Defined(id, args) => {
                RelationKind::Defined(*id, args.iter().map(|arg| self.relation(arg)).collect())
            }
            RelationKind::Lambda { name, args, param, body } => {
                let args = args.iter().map(|arg| self.term(arg)).collect();
                let (mut params, body) = self.binder(vec![param.clone()], body);
                RelationKind::Lambda { name: name.clone(), args, param: params.remove(0), body }
            }
        };
        Relation::new(kind, self.ty(&relation.domain), self.ty(&relation.row))
    }

    fn typed_binder(&mut self, vars: &[(Name, Type)], body: &Term) -> (Vec<(Name, Type)>, Term) {
        let (names, body) = self.binder(vars.iter().map(|(name, _)| name.clone()).collect(), body);
        (names.into_iter().zip(vars.iter().map(|(_, ty)| self.ty(ty))).collect(), body)
    }

    /// Opens a binder, rebuilds its scope, and closes it again.
    fn binder<B: Body>(&mut self, names: Vec<Name>, body: &B) -> (Vec<Name>, B) {
        if self.inner_binders == InnerBinders::Kept {
            return (names, body.rebuilt(self));
        }
        let opened: Vec<Name> = names.iter().map(Name::opened).collect();
        let pairs = names.iter().zip(&opened);
        let shadowed: Vec<Option<Name>> =
            pairs.map(|(old, new)| self.renamed.insert(old.id, new.clone())).collect();
        let body = body.rebuilt(self);
        for (name, outer) in names.iter().zip(shadowed).rev() {
            match outer {
                Some(outer) => self.renamed.insert(name.id, outer),
                None => self.renamed.remove(&name.id),
            };
        }

        let ids = first_unused(body.node())..;
        let closed: Vec<Name> = ids.zip(names).map(|(id, name)| Name { id, ..name }).collect();
        let body = body.rebuilt(&mut Walk {
            substitution: &Substitution::default(),
            rewrite: &mut |rebuilt| rebuilt,
            renamed: opened.iter().map(|name| name.id).zip(closed.iter().cloned()).collect(),
            inner_binders: InnerBinders::Kept,
        });
        (closed, body)
    }

    fn ty(&self, ty: &Type) -> Type {
        ty.substitute(&self.substitution.types)
    }
}
