//! Generalisation by levels, with OCaml's relaxed value restriction.

use super::{GENERIC, Meaning, Node, Shape, Store, Taint, Ty, TyconId, Variance};
use crate::core::TypeVar;

impl Store {
    /// Makes the variables that are deeper than the current level generic. Returns the generic
    /// variables, and whether there are others.
    pub fn generalize(&mut self, ty: Ty) -> (Vec<TypeVar>, bool) {
        let (current, mut generic, mut has_others) = (self.level, Vec::new(), false);
        self.for_each_variable(ty, &mut |var, level, _| {
            if *level > current {
                *level = GENERIC;
                generic.push(var.as_variable());
            } else {
                has_others = true;
            }
        });
        (generic, has_others)
    }

    /// Keeps the variables of a computed value's type from being generalised, unless they stand
    /// only for what can be read from it.
    pub fn restrict(&mut self, ty: Ty) {
        let mut found = Vec::new();
        self.variances(ty, Variance::Covariant, &mut found, &mut Default::default());
        for (var, variance) in found {
            if let Node::Var { level, taint } = &mut self.nodes[var.index()]
                && *level > self.level
                && (variance != Variance::Covariant || *taint != Taint::None)
            {
                *level = self.level;
                self.doubt |= variance == Variance::Unknown;
            }
        }
    }

    pub fn has_deeper_variable(&mut self, ty: Ty) -> bool {
        let (current, mut found) = (self.level, false);
        self.for_each_variable(ty, &mut |_, level, _| found |= *level > current);
        found
    }

    /// Whether unification has left these variables free, and apart.
    pub fn are_distinct_variables(&self, variables: &[Ty]) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        variables.iter().all(|&var| self.is_variable(var) && seen.insert(self.resolve(var)))
    }

    /// Works out the variances of types that were declared together.
    pub fn settle_variances(&mut self, group: &[TyconId]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in group {
                let (mut found, mut seen) = (Vec::new(), Default::default());
                for (ty, variance) in self.components(id) {
                    self.variances(ty, variance, &mut found, &mut seen);
                }
                let tycon = self.tycon_mut(id);
                for (param, known) in tycon.params.iter().zip(&mut tycon.variances) {
                    let uses = found.iter().filter(|(var, _)| var == param || *var == Ty::UNKNOWN);
                    let worst = uses.map(|(_, variance)| *variance).fold(*known, Variance::max);
                    changed |= std::mem::replace(known, worst) != worst;
                }
            }
        }
    }

    fn components(&self, id: TyconId) -> Vec<(Ty, Variance)> {
        let tycon = self.tycon(id);
        match (&tycon.shape, tycon.meaning) {
            (Shape::Record(record), _) => {
                let variance = |it| if it { Variance::Invariant } else { Variance::Covariant };
                record.fields.iter().map(|field| (field.ty, variance(field.mutable))).collect()
            }
            (Shape::Variant(cases), _) => {
                let args = cases.iter().flat_map(|&case| self.case(case).args.iter());
                args.map(|&arg| (arg, Variance::Covariant)).collect()
            }
            (Shape::Abstract, Meaning::Hides(ty)) => vec![(ty, Variance::Covariant)],
            (Shape::Abstract, Meaning::Own(_)) => vec![(Ty::UNKNOWN, Variance::Unknown)],
        }
    }

    /// Collects each variable and unknown part of `ty`, with the variance of its place.
    fn variances(
        &self,
        ty: Ty,
        place: Variance,
        found: &mut Vec<(Ty, Variance)>,
        seen: &mut rustc_hash::FxHashSet<(Ty, u8)>,
    ) {
        let ty = self.resolve(ty);
        let node = self.nodes[ty.index()];
        let is_leaf = matches!(node, Node::Con(_, parts) | Node::Tuple(parts) if parts.length == 0);
        if is_leaf || !seen.insert((ty, place as u8)) {
            return;
        }
        match node {
            Node::Var { .. } | Node::Link(_) => found.push((ty, place)),
            Node::Unknown => found.push((ty, place.max(Variance::Unknown))),
            Node::Con(id, args) => {
                for (&arg, &variance) in self.parts(args).iter().zip(&self.tycon(id).variances) {
                    self.variances(arg, place.max(variance), found, seen);
                }
            }
            Node::Tuple(parts) => {
                self.parts(parts).iter().for_each(|&part| self.variances(part, place, found, seen));
            }
            Node::Arrow(_, from, to) => {
                // A parameter's parameter may be covariant again, which is not tracked.
                let is_plain = !matches!(self.node(from), Node::Arrow(..));
                let inner = if is_plain { Variance::Invariant } else { Variance::Unknown };
                self.variances(from, place.max(inner), found, seen);
                self.variances(to, place, found, seen);
            }
        }
    }
}
