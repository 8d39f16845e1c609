//! Refinement types against values: naming their parts, assuming them, and listing their goals.

use std::rc::Rc;

use catalyst_frontend::core::Type;
use catalyst_specs::logic::{Binder, Conjunct, Refined, Substitution, Term};
use catalyst_syntax::Span;

use super::Checker;
use super::contract::{Contract, Variant};
use super::value::{Callee, Env, Value, project};
use crate::Goal;

/// A part of a value that a spec describes as a function, with its ML type.
pub(super) type FunctionPart<'r, 'a> = (&'r Refined, Value<'a>, Type);

/// The parameters and the result of a curried function's type.
pub(super) fn spine(mut refined: &Refined) -> (Vec<&Refined>, &Refined) {
    let mut params = Vec::new();
    while let Refined::Function { param, result, .. } = refined {
        params.push(&**param);
        refined = result;
    }
    (params, refined)
}

/// The conditions on the value itself, as against those on calls of it.
pub(super) fn own_conjuncts(refined: &Refined) -> Vec<&Conjunct> {
    match refined {
        Refined::Base { conjuncts, .. } => conjuncts.iter().collect(),
        Refined::Tuple(parts) => parts.iter().flat_map(own_conjuncts).collect(),
        Refined::Function { .. } => Vec::new(),
    }
}

pub(super) fn goals(refined: &Refined, substitution: &Substitution) -> Vec<Goal> {
    let goal = |conjunct: &Conjunct| {
        let general = Substitution { terms: Default::default(), ..substitution.clone() };
        Goal {
            formula: substitution.term(&conjunct.formula),
            span: Some(conjunct.span),
            template: Some(general.term(&conjunct.formula)),
        }
    };
    own_conjuncts(refined).into_iter().map(goal).collect()
}

impl<'a> Checker<'a> {
    /// A fresh value for a parameter, named as the spec names it.
    pub(super) fn fresh_for(&mut self, refined: &Refined, ty: &Type) -> Term {
        match (refined, ty) {
            (Refined::Base { binder, .. }, _) => self.fresh_for_binder(binder, ty),
            (Refined::Tuple(parts), Type::Tuple(types)) if parts.len() == types.len() => {
                Term::tuple(
                    parts.iter().zip(&**types).map(|(part, ty)| self.fresh_for(part, ty)).collect(),
                )
            }
            (Refined::Function { name: Some(name), .. }, _) => self.fresh(&name.text, ty),
            _ => self.fresh("argument", ty),
        }
    }

    fn fresh_for_binder(&mut self, binder: &Binder, ty: &Type) -> Term {
        match (binder, ty) {
            (Binder::Name(name), _) => self.fresh(&name.text, ty),
            (Binder::Tuple(parts), Type::Tuple(types)) if parts.len() == types.len() => {
                Term::tuple(
                    parts
                        .iter()
                        .zip(&**types)
                        .map(|(part, ty)| self.fresh_for_binder(part, ty))
                        .collect(),
                )
            }
            _ => self.fresh("argument", ty),
        }
    }

    /// Gives the type's names to the parts of a term.
    pub(super) fn declare(
        &mut self,
        refined: &Refined,
        term: &Term,
        substitution: &mut Substitution,
    ) {
        match refined {
            Refined::Base { binder, .. } => self.declare_binder(binder, term, substitution),
            Refined::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let component = self.component(term, index);
                    self.declare(part, &component, substitution);
                }
            }
            Refined::Function { name, .. } => {
                substitution.terms.extend(name.clone().map(|name| (name, term.clone())))
            }
        }
    }

    fn declare_binder(&mut self, binder: &Binder, term: &Term, substitution: &mut Substitution) {
        match binder {
            Binder::Name(name) => drop(substitution.terms.insert(name.clone(), term.clone())),
            Binder::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let component = self.component(term, index);
                    self.declare_binder(part, &component, substitution);
                }
            }
        }
    }

    fn component(&mut self, term: &Term, index: usize) -> Term {
        let ty = component_type(&term.ty, index);
        project(term, index, &ty).unwrap_or_else(|| self.fresh("part", &ty))
    }

    /// As [`Checker::declare`], for a value that is to be checked. Its functions are set aside.
    pub(super) fn name_parts<'r>(
        &mut self,
        refined: &'r Refined,
        value: &Value<'a>,
        ty: &Type,
        substitution: &mut Substitution,
        functions: &mut Vec<FunctionPart<'r, 'a>>,
    ) {
        match refined {
            Refined::Base { binder, .. } => {
                let term = self.reify(value);
                self.declare_binder(binder, &term, substitution);
            }
            Refined::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let ty = component_type(ty, index);
                    let component = value
                        .component(index, &ty)
                        .unwrap_or_else(|| Value::Term(self.fresh("part", &ty)));
                    self.name_parts(part, &component, &ty, substitution, functions);
                }
            }
            Refined::Function { name, .. } => {
                if let Some(name) = name {
                    let identity = self.fresh(&name.text, ty);
                    substitution.terms.insert(name.clone(), identity);
                }
                functions.push((refined, value.clone(), ty.clone()));
            }
        }
    }

    /// Assumes that a declared term has the type. Its functions are then known by their specs.
    pub(super) fn assume_refined(
        &mut self,
        refined: &Refined,
        term: &Term,
        substitution: &Substitution,
        span: Span,
        env: &Env<'a>,
    ) -> Value<'a> {
        match refined {
            Refined::Base { .. } => {
                self.assume(Term::all(
                    goals(refined, substitution).into_iter().map(|goal| goal.formula),
                ));
                Value::Term(term.clone())
            }
            Refined::Tuple(parts) => {
                let values = parts.iter().enumerate().map(|(index, part)| {
                    let component = self.component(term, index);
                    self.assume_refined(part, &component, substitution, span, env)
                });
                Value::Tuple(values.collect())
            }
            Refined::Function { name, .. } => {
                let contract = Contract {
                    var: None,
                    name: name.as_ref().map_or("the function".into(), |name| name.text.clone()),
                    variants: vec![Variant {
                        spec: None,
                        refined: refined.clone(),
                        substitution: substitution.clone(),
                    }],
                    arity: spine(refined).0.len(),
                    runs_after: 0,
                    span,
                    env: env.clone(),
                    written: None,
                    identity: name.as_ref().map(|_| term.clone()),
                    inner: None,
                    code: None,
                    is_doubted: false,
                };
                Value::closure(Callee::Contract(Rc::new(contract)), term.ty.clone())
            }
        }
    }
}

fn component_type(ty: &Type, index: usize) -> Type {
    match ty {
        Type::Tuple(types) => types.get(index).cloned().unwrap_or(Type::Unknown),
        _ => Type::Unknown,
    }
}
