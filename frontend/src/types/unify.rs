//! Unification.

use super::{Node, Parts, Store, Taint, Ty};

impl Store {
    /// Makes two types equal, and says whether it could. A clash that OCaml might not see sets
    /// `doubt`.
    pub fn unify(&mut self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a == b {
            return true;
        }
        // Linking the younger to the older keeps chains of links short.
        let (young, old) = if a.0 > b.0 { (a, b) } else { (b, a) };
        let equal = match (self.nodes[young.index()], self.nodes[old.index()]) {
            (_, Node::Unknown) => {
                self.doubt = true;
                self.taint(young);
                return true;
            }
            (Node::Var { level, taint }, _) => return self.bind(young, level, taint, old),
            (_, Node::Var { level, taint }) => return self.bind(old, level, taint, young),
            (Node::Con(x, xs), Node::Con(y, ys)) if x == y => self.unify_parts(xs, ys),
            (Node::Tuple(xs), Node::Tuple(ys)) => self.unify_parts(xs, ys),
            (Node::Arrow(p, from_x, to_x), Node::Arrow(q, from_y, to_y)) => {
                // Under `-nolabels`, a signature may add labels. The positions still agree.
                let is_relabelled = self.transparent && !p.is_optional() && !q.is_optional();
                let equal = (p == q || is_relabelled)
                    && self.unify(from_x, from_y)
                    && self.unify(to_x, to_y);
                // A link would cost one of the two its labels.
                if self.transparent {
                    return equal;
                }
                equal
            }
            _ => return self.unify_unlike(young, old),
        };
        if equal && self.resolve(young) == young && self.resolve(old) != young {
            self.nodes[young.index()] = Node::Link(old);
        }
        equal
    }

    /// Notes that the variables of a type may really be fixed types.
    pub fn taint(&mut self, ty: Ty) {
        self.for_each_variable(ty, &mut |_, _, taint| *taint = Taint::Guessed.max(*taint));
    }

    /// As [`Store::taint`], for those variables that its users share.
    pub fn taint_shared(&mut self, ty: Ty) {
        self.for_each_variable(ty, &mut |_, level, taint| {
            if *level != super::GENERIC {
                *taint = Taint::Guessed.max(*taint);
            }
        });
    }

    fn bind(&mut self, var: Ty, var_level: u32, var_taint: Taint, to: Ty) -> bool {
        let mut occurs = false;
        self.for_each_variable(to, &mut |other, level, taint| {
            occurs |= other == var;
            *level = var_level.min(*level);
            *taint = var_taint.max(*taint);
        });
        if !occurs {
            self.nodes[var.index()] = Node::Link(to);
        }
        !occurs
    }

    fn unify_parts(&mut self, xs: Parts, ys: Parts) -> bool {
        xs.length == ys.length
            && xs.indices().zip(ys.indices()).all(|(x, y)| self.unify(self.parts[x], self.parts[y]))
    }

    fn unify_unlike(&mut self, a: Ty, b: Ty) -> bool {
        if self.transparent {
            // The later of two types is the one that may hide the other.
            let later_first = self.head(a).map(|id| id.0) > self.head(b).map(|id| id.0);
            for (outer, other) in if later_first { [(a, b), (b, a)] } else { [(b, a), (a, b)] } {
                if let Some(hidden) = self.hidden(outer) {
                    let hidden = self.specialize(hidden, &[], &[]);
                    return self.unify(hidden, other);
                }
            }
        }
        let heads = [a, b].map(|ty| self.head(ty).map(|id| self.tycon(id)));
        let doubtful = heads.iter().flatten().any(|head| head.doubtful)
            || heads.iter().all(|head| head.is_some_and(|head| head.applied));
        self.doubt |= doubtful;
        false
    }
}
