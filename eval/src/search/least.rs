//! The smallest value of a type. Records of records can make even that exponentially large, so it
//! is built with sharing.

use catalyst_frontend::core::{ConstructorId, Type};
use rustc_hash::FxHashMap;

use super::LARGEST_SIZE;
use super::domain::Domain;
use crate::datum::{Datum, Shared};

/// A type that is not regular has endless others within it. No more than this many are looked at.
const MOST_TYPES: usize = 500;

#[derive(Default)]
pub struct Least {
    /// The size of a data type's smallest value, and its constructor. Absent if none was found.
    sizes: FxHashMap<Type, Option<(usize, ConstructorId)>>,
    values: FxHashMap<Type, Option<Datum>>,
}

impl Domain<'_> {
    /// Whether each value of the type is too large to be reached in order of size.
    pub(super) fn is_bulky(&mut self, ty: &Type) -> bool {
        self.least_size(ty).is_some_and(|size| size > LARGEST_SIZE)
    }

    pub(super) fn least(&mut self, ty: &Type) -> Option<Datum> {
        if let Some(known) = self.least.values.get(ty) {
            return known.clone();
        }
        self.least.values.insert(ty.clone(), None);
        let mut found = match (ty, self.least_data(ty)) {
            (Type::Tuple(parts), _) => self.least_of_each(parts).map(|it| Datum::Tuple(it.into())),
            (_, Some((_, id))) => {
                let fields = self.field_types(id, ty);
                self.least_of_each(&fields).map(|fields| Datum::construct(id, fields))
            }
            _ => self.first(ty, 1).pop(),
        };
        if self.least_data(ty).is_some_and(|(size, _)| size > LARGEST_SIZE) {
            found = found.map(|datum| Datum::Shared(Shared::new(datum)));
        }
        self.least.values.insert(ty.clone(), found.clone());
        found
    }

    fn least_of_each(&mut self, types: &[Type]) -> Option<Vec<Datum>> {
        types.iter().map(|ty| self.least(ty)).collect()
    }

    fn least_size(&mut self, ty: &Type) -> Option<usize> {
        match ty {
            Type::Tuple(parts) => self.least_sum(parts),
            _ if self.is_data(ty) => self.least_data(ty).map(|(size, _)| size),
            _ => Some(0),
        }
    }

    fn least_sum(&mut self, types: &[Type]) -> Option<usize> {
        types.iter().try_fold(0, |sum: usize, ty| Some(sum.saturating_add(self.least_size(ty)?)))
    }

    fn is_data(&self, ty: &Type) -> bool {
        !self.program.constructors_of(ty).is_empty()
            && !self.is_container(ty)
            && *ty != Type::bool()
    }

    fn least_data(&mut self, ty: &Type) -> Option<(usize, ConstructorId)> {
        let program = self.program;
        let all = Some(program.constructors_of(ty)).filter(|_| self.is_data(ty))?;
        if let Some(id) = all.iter().find(|id| program.constructor(**id).fields.is_empty()) {
            return Some((0, *id));
        }
        if self.least.sizes.contains_key(ty) || self.least.sizes.len() == MOST_TYPES {
            return *self.least.sizes.get(ty)?;
        }
        // No smallest value holds another of its own type.
        self.least.sizes.insert(ty.clone(), None);
        let sized = |id: &ConstructorId| {
            let fields = self.field_types(*id, ty);
            Some((self.least_sum(&fields)?.saturating_add(1), *id))
        };
        let found = all.iter().filter_map(sized).min();
        self.least.sizes.insert(ty.clone(), found);
        found
    }
}
