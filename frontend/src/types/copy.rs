//! Copies of types. A part that does not change is shared, and a shared part is copied once.

use super::{GENERIC, Meaning, Node, Parts, Store, Taint, Ty, TypeFunction};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Refresh {
    Nothing,
    Unknowns,
    UnknownsAndGenerics,
}

impl Store {
    pub fn instantiate(&mut self, scheme: Ty) -> Ty {
        self.walk += 1;
        self.copy(scheme, Refresh::UnknownsAndGenerics)
    }

    /// Instantiates one more type with the variables that the last instantiation chose. No other
    /// walk over types, and so no unification, may come between the two.
    pub fn instantiate_too(&mut self, scheme: Ty) -> Ty {
        self.copy(scheme, Refresh::UnknownsAndGenerics)
    }

    /// Replaces `from` with `to`, and each unknown part with a guess.
    pub fn specialize(&mut self, ty: Ty, from: &[Ty], to: &[Ty]) -> Ty {
        self.substitute(ty, from, to, Refresh::Unknowns)
    }

    pub fn apply(&mut self, function: &TypeFunction, args: &[Ty]) -> Ty {
        if args.is_empty() {
            return function.body;
        }
        for (&param, &arg) in function.params.iter().zip(args) {
            if self.taint_of(param) != Taint::None {
                self.taint(arg);
            }
        }
        self.substitute(function.body, &function.params, args, Refresh::Nothing)
    }

    pub fn has_unknown(&mut self, ty: Ty) -> bool {
        self.substitute(ty, &[Ty::UNKNOWN], &[Ty::UNIT], Refresh::Nothing) != self.resolve(ty)
    }

    /// The type that an abstract type hides.
    pub fn hidden(&mut self, ty: Ty) -> Option<Ty> {
        let Node::Con(id, args) = self.node(ty) else { return None };
        let Meaning::Hides(body) = self.tycon(id).meaning else { return None };
        let function = TypeFunction { params: self.tycon(id).params.clone(), body };
        let args = self.parts(args).to_vec();
        Some(self.apply(&function, &args))
    }

    /// The type with nothing in it left hidden.
    pub fn reveal(&mut self, ty: Ty) -> Ty {
        self.reveal_in(ty, &mut Default::default())
    }

    fn reveal_in(&mut self, ty: Ty, done: &mut rustc_hash::FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.resolve(ty);
        if let Some(&revealed) = done.get(&ty) {
            return revealed;
        }
        let revealed = match self.hidden(ty) {
            Some(hidden) => self.reveal_in(hidden, done),
            None => self.map(ty, &mut |store, part| store.reveal_in(part, done)),
        };
        done.insert(ty, revealed);
        revealed
    }

    fn substitute(&mut self, ty: Ty, from: &[Ty], to: &[Ty], refresh: Refresh) -> Ty {
        self.walk += 1;
        for (&from, &to) in from.iter().zip(to) {
            let from = self.resolve(from);
            self.visits[from.index()] = (self.walk, to);
        }
        self.copy(ty, refresh)
    }

    fn copy(&mut self, ty: Ty, refresh: Refresh) -> Ty {
        let ty = self.resolve(ty);
        let (walk, copied) = self.visits[ty.index()];
        if walk == self.walk {
            return copied;
        }
        let copied = match self.nodes[ty.index()] {
            Node::Unknown if refresh != Refresh::Nothing => return self.tainted(Taint::Written),
            Node::Var { level: GENERIC, taint } if refresh == Refresh::UnknownsAndGenerics => {
                self.tainted(taint)
            }
            _ => self.map(ty, &mut |store, part| store.copy(part, refresh)),
        };
        self.visits[ty.index()] = (self.walk, copied);
        copied
    }

    /// The node with `change` applied to its direct parts.
    fn map(&mut self, ty: Ty, change: &mut impl FnMut(&mut Store, Ty) -> Ty) -> Ty {
        let changed = match self.nodes[ty.index()] {
            Node::Con(tycon, args) => self.map_parts(args, change).map(|it| Node::Con(tycon, it)),
            Node::Tuple(parts) => self.map_parts(parts, change).map(Node::Tuple),
            Node::Arrow(passing, from, to) => {
                let new = (change(self, from), change(self, to));
                let is_same = new == (self.resolve(from), self.resolve(to));
                (!is_same).then_some(Node::Arrow(passing, new.0, new.1))
            }
            Node::Var { .. } | Node::Link(_) | Node::Unknown => None,
        };
        changed.map_or(ty, |node| self.add(node))
    }

    fn map_parts(
        &mut self,
        parts: Parts,
        change: &mut impl FnMut(&mut Store, Ty) -> Ty,
    ) -> Option<Parts> {
        let mut changed: Option<Parts> = None;
        for (position, index) in parts.indices().enumerate() {
            let old = self.resolve(self.parts[index]);
            let new = change(self, old);
            if new != old {
                let copy = changed.get_or_insert_with(|| {
                    let start = self.parts.len() as u32;
                    self.parts.extend_from_within(parts.indices());
                    Parts { start, ..parts }
                });
                self.parts[copy.start as usize + position] = new;
            }
        }
        changed
    }
}
