//! What surrounds a formula: the meanings of its bound names, and its polarity.

use std::rc::Rc;

use catalyst_frontend::core::{Type, TypeMap};
use catalyst_smt as smt;
use catalyst_specs::logic::Name;

use super::Leaves;
use super::relations::Closure;

#[derive(Clone, Default)]
pub(super) struct Scope {
    values: Option<Rc<Link>>,
    pub relations: Rc<[(Name, Closure)]>,
    pub types: Rc<TypeMap>,
    /// In the body of a relation or a measure, a test of a constructor is no reason to unfold.
    pub is_definition: bool,
}

struct Link {
    name: u32,
    value: Leaves,
    rest: Option<Rc<Link>>,
}

/// How a formula's encoding must relate to its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Polarity {
    /// If the encoding is true, so is the formula.
    pub when_true: bool,
    /// If the encoding is false, so is the formula.
    pub when_false: bool,
    /// Nothing outside the goal depends on the formula's witnesses.
    pub is_in_goal: bool,
}

impl Polarity {
    pub const ASSERTED: Polarity =
        Polarity { when_true: true, when_false: false, is_in_goal: false };
    pub const DENIED: Polarity = Polarity { when_true: false, when_false: true, is_in_goal: false };
    pub const GOAL: Polarity = Polarity { when_true: false, when_false: true, is_in_goal: true };
    pub const EXACT: Polarity = Polarity { when_true: true, when_false: true, is_in_goal: false };

    pub fn flipped(self) -> Polarity {
        Polarity { when_true: self.when_false, when_false: self.when_true, ..self }
    }
}

impl Scope {
    pub fn of_definition(types: Rc<TypeMap>, relations: Rc<[(Name, Closure)]>) -> Scope {
        Scope { values: None, relations, types, is_definition: true }
    }

    pub fn with(&self, name: &Name, value: Leaves) -> Scope {
        Scope {
            values: Some(Rc::new(Link { name: name.id, value, rest: self.values.clone() })),
            ..self.clone()
        }
    }

    pub fn get(&self, name: &Name) -> Option<&Leaves> {
        let mut links = std::iter::successors(self.values.as_deref(), |link| link.rest.as_deref());
        links.find(|link| link.name == name.id).map(|link| &link.value)
    }

    /// The values of all its names.
    pub fn leaves(&self) -> impl Iterator<Item = smt::Term> {
        let links = std::iter::successors(self.values.as_deref(), |link| link.rest.as_deref());
        links.flat_map(|link| link.value.iter().copied())
    }

    pub fn ty(&self, ty: &Type) -> Type {
        ty.substitute(&self.types)
    }
}
