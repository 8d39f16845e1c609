//! What the variables in scope stand for.

use std::rc::Rc;

use crate::ast::Var;

/// A persistent list, so that a lemma can keep the scope that it was made in.
pub struct Env<T>(Option<Rc<(Var, T, Env<T>)>>);

impl<T> Env<T> {
    pub fn with(&self, var: Var, value: T) -> Env<T> {
        Env(Some(Rc::new((var, value, self.clone()))))
    }

    pub fn find(&self, var: Var) -> Option<&T> {
        self.iter().find(|binding| binding.0 == var).map(|binding| binding.1)
    }

    pub fn get(&self, var: Var) -> &T {
        self.find(var).expect("the parser resolves every variable")
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, &T)> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.2.0.as_deref());
        links.map(|link| (link.0, &link.1))
    }
}

impl<T> Clone for Env<T> {
    fn clone(&self) -> Self {
        Env(self.0.clone())
    }
}

impl<T> Default for Env<T> {
    fn default() -> Self {
        Env(None)
    }
}

impl<T> FromIterator<(Var, T)> for Env<T> {
    fn from_iter<I: IntoIterator<Item = (Var, T)>>(bindings: I) -> Self {
        bindings.into_iter().fold(Env::default(), |env, (var, value)| env.with(var, value))
    }
}
