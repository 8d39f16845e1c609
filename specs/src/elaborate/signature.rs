//! Specs: refinement types, fitted to ML types.

use std::sync::Arc;

use catalyst_common::wording;
use catalyst_frontend::RegionKind;
use catalyst_frontend::core::{Type, TypeMap, VarId};
use catalyst_syntax::Span;

use super::abbreviations::check_no_returns;
use super::context::{Context, sort_error};
use super::{Elaborator, Result};
use crate::logic::{Binder, Conjunct, Name, Node, Refined, Spec, Substitution, Term, TermKind};
use crate::syntax::ast::{Expr, ExprKind, Shape, ShapeKind, Signature};
use crate::table::Site;

type Locals = Vec<(Arc<str>, Term)>;

/// A type whose names are bound, and whose conditions are still to be read.
struct Fitted<'s> {
    /// What it brings into scope to its right.
    names: Locals,
    kind: FittedKind<'s>,
}

enum FittedKind<'s> {
    Base(Binder, Option<&'s Expr>),
    Tuple(Vec<Fitted<'s>>),
    Function(Option<Name>, Box<[Fitted<'s>; 2]>),
}

impl Elaborator<'_> {
    /// With no variable, the spec alone says what the type is. Reports any error.
    pub fn spec(&mut self, signature: &Signature, site: &Site, var: Option<VarId>) -> Option<Spec> {
        let outcome = self.at_some_instance(site, |context| context.spec(signature, var));
        outcome.map_err(|failure| self.report(failure)).ok()
    }

    /// Reads an item at the program's own types, or else at the instance that the specs of the
    /// functions around it have. Their relation variables are in scope.
    pub(super) fn at_some_instance<T>(
        &mut self,
        site: &Site,
        read: impl Fn(&mut Context) -> Result<T>,
    ) -> Result<T> {
        let (mut narrowing, mut relation_vars) = (TypeMap::default(), Vec::new());
        let innermost = site.place.map(|place| place.region);
        for region in std::iter::successors(innermost, |&region| self.scopes.region(region).parent)
        {
            let RegionKind::Function(var) = self.scopes.region(region).kind else { continue };
            let specs = self.specs.of(var);
            if let [only] = specs {
                self.program.variable(var).ty.matches(&only.ty, &mut narrowing);
            }
            relation_vars.extend(specs.iter().flat_map(|spec| &spec.relation_vars).cloned());
        }
        relation_vars.reverse();
        narrowing.retain(|var, ty| *ty != Type::Var(*var));
        let mut attempt = |narrowing| {
            let relation_vars = relation_vars.clone();
            read(&mut Context { narrowing, relation_vars, ..Context::new(self, site) })
        };
        match attempt(TypeMap::default()) {
            Err(_) if !narrowing.is_empty() => attempt(narrowing),
            outcome => outcome,
        }
    }
}

impl Context<'_, '_> {
    fn spec(&mut self, signature: &Signature, var: Option<VarId>) -> Result<Spec> {
        let mark = self.all.unifier.mark();
        let (ty, generic) = match var {
            Some(var) => self.instance_of(var),
            None => (self.fresh(), Vec::new()),
        };
        let relation_vars = self.bind_relations(&signature.relation_vars)?;
        self.check_arity(signature, &ty)?;
        let fitted = self.fit(&signature.ty, &ty)?;
        let refined = self.conditions(fitted, &[])?;
        self.settle_lengths()?;
        for (own, unknown) in generic {
            self.all.unifier.default_to(&unknown, &Type::Var(own));
        }
        self.settle()?;
        let solution = Substitution { types: self.all.unifier.finish(mark), ..Default::default() };
        Ok(Spec {
            span: signature.span,
            trust: signature.trust,
            relation_vars: relation_vars.iter().map(|var| solution.relation(var)).collect(),
            ty: ty.substitute(&solution.types),
            refined: solution.refined(&refined),
        })
    }

    fn check_arity(&self, signature: &Signature, ty: &Type) -> Result<()> {
        let (mut shape, mut rest, mut taken) = (&signature.ty, ty, 0);
        while let ShapeKind::Function { param, result, .. } = &shape.kind {
            match rest.as_arrow() {
                Some((_, to)) => (shape, rest, taken) = (result, to, taken + 1),
                None if self.all.unifier.is_unsolved(rest) => break,
                None => {
                    let ([shown], name) = (self.show([ty]), signature.target.text());
                    let taken = wording::count(taken, "argument");
                    let message = format!(
                        "`{name}` takes {taken}, but its spec has more: its type is `{shown}`"
                    );
                    return Err(sort_error(param.span, message));
                }
            }
        }
        Ok(())
    }

    fn fit<'s>(&mut self, shape: &'s Shape, ty: &Type) -> Result<Fitted<'s>> {
        match &shape.kind {
            ShapeKind::Base(written, condition) => {
                let (binder, own) = self.binder(written, &mut Vec::new())?;
                self.expect_shape(written.span(), &own, ty)?;
                let names = std::mem::take(&mut self.locals);
                Ok(Fitted { names, kind: FittedKind::Base(binder, condition.as_ref()) })
            }
            ShapeKind::Tuple(parts) => {
                let types: Arc<[Type]> = parts.iter().map(|_| self.fresh()).collect();
                self.expect_shape(shape.span, &Type::Tuple(types.clone()), ty)?;
                let parts = parts.iter().zip(&*types).map(|(part, ty)| self.fit(part, ty));
                let parts: Vec<Fitted> = parts.collect::<Result<_>>()?;
                let names = parts.iter().flat_map(|part| part.names.clone()).collect();
                Ok(Fitted { names, kind: FittedKind::Tuple(parts) })
            }
            ShapeKind::Function { name, param, result } => {
                let (from, to) = (self.fresh(), self.fresh());
                self.expect_shape(shape.span, &Type::arrow(from.clone(), to.clone()), ty)?;
                let sides = Box::new([self.fit(param, &from)?, self.fit(result, &to)?]);
                let name = name.as_ref().map(|word| self.bind(word, ty));
                Ok(Fitted {
                    names: std::mem::take(&mut self.locals),
                    kind: FittedKind::Function(name, sides),
                })
            }
        }
    }

    fn expect_shape(&mut self, span: Span, own: &Type, ty: &Type) -> Result<()> {
        if self.all.unifier.unify(own, ty) {
            return Ok(());
        }
        let what = match own {
            Type::Tuple(parts) => format!("a tuple of {}", wording::count(parts.len(), "part")),
            _ => "a function".into(),
        };
        let ([shown], written) = (self.show([ty]), self.quote(span));
        Err(sort_error(span, format!("{written} is {what}, but the ML type here is `{shown}`")))
    }

    /// `later` are the parameters to the right, which a function parameter's type may mention.
    fn conditions(&mut self, fitted: Fitted, later: &[(Arc<str>, Term)]) -> Result<Refined> {
        let outer = self.locals.clone();
        let refined = match fitted.kind {
            FittedKind::Base(binder, condition) => {
                self.locals.extend(fitted.names.iter().cloned());
                let mut conjuncts = Vec::new();
                condition.map_or(Ok(()), |condition| self.conjuncts(condition, &mut conjuncts))?;
                Refined::Base { binder, conjuncts }
            }
            FittedKind::Tuple(parts) => {
                let parts = parts.into_iter().enumerate().collect::<Vec<_>>();
                let names: Vec<Locals> = parts.iter().map(|part| part.1.names.clone()).collect();
                let read = |(index, part): (usize, Fitted)| {
                    let later: Locals =
                        later.iter().chain(names[index + 1..].iter().flatten()).cloned().collect();
                    self.conditions(part, &later)
                };
                Refined::Tuple(parts.into_iter().map(read).collect::<Result<_>>()?)
            }
            FittedKind::Function(name, sides) => {
                let [param, result] = *sides;
                self.locals.splice(0..0, later.iter().cloned());
                let later = result.parameters();
                let param = Arc::new(self.conditions(param, &later)?);
                Refined::Function { name, param, result: Arc::new(self.conditions(result, &[])?) }
            }
        };
        self.locals = [outer, fitted.names].concat();
        Ok(refined)
    }

    fn conjuncts(&mut self, condition: &Expr, all: &mut Vec<Conjunct>) -> Result<()> {
        if let ExprKind::And(parts) = &condition.bare().kind {
            return parts.iter().try_for_each(|part| self.conjuncts(part, all));
        }
        let formula = self.formula(condition)?;
        check_positive(&formula, condition.span)?;
        all.push(Conjunct { formula, span: condition.span });
        Ok(())
    }
}

impl Fitted<'_> {
    /// The names of its parameters, the first last.
    fn parameters(&self) -> Locals {
        match &self.kind {
            FittedKind::Function(_, sides) => {
                [sides[1].parameters(), sides[0].names.clone()].concat()
            }
            _ => Vec::new(),
        }
    }
}

fn check_positive(formula: &Term, span: Span) -> Result<()> {
    let asserted: Vec<&Term> = match &*formula.kind {
        TermKind::And(parts) | TermKind::Or(parts) => parts.iter().collect(),
        TermKind::Implies(_, body)
        | TermKind::Quantified { body, .. }
        | TermKind::Witnessed { body, .. } => vec![body],
        TermKind::If(_, then, otherwise) => vec![then, otherwise],
        _ => Vec::new(),
    };
    Node::Term(formula).children().into_iter().try_for_each(|child| match child {
        Node::Term(term) if asserted.iter().any(|part| std::ptr::eq(*part, term)) => {
            check_positive(term, span)
        }
        _ => check_no_returns(child, span),
    })
}
