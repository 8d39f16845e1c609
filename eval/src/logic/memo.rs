//! The values of relations and measures on data that have been seen before. A closure meets each
//! subterm many times, and the inputs of a search share their subterms.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use catalyst_frontend::core::ConstructorId;
use rustc_hash::FxHashMap;

use super::rows::Rows;
use crate::datum::Datum;

/// A table that reaches this size starts again.
const MOST_ENTRIES: usize = 1 << 12;

#[derive(Default)]
pub struct Memo {
    pub(super) relations: Table<Rows>,
    pub(super) measures: Table<Datum>,
}

pub struct Table<T>(FxHashMap<Key, T>);

/// A definition and a datum. Fields are compared by address, which holding them keeps unique.
pub struct Key(u32, ConstructorId, Option<Rc<[Datum]>>);

impl<T: Clone> Table<T> {
    pub fn get(&self, key: &Option<Key>) -> Option<T> {
        self.0.get(key.as_ref()?).cloned()
    }

    pub fn keep(&mut self, key: Option<Key>, value: T) -> T {
        if self.0.len() == MOST_ENTRIES {
            self.0.clear();
        }
        self.0.extend(key.map(|key| (key, value.clone())));
        value
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FxHashMap::default())
    }
}

impl Key {
    pub fn new(definition: u32, datum: &Datum) -> Option<Key> {
        match datum {
            Datum::Constant(id) => Some(Key(definition, *id, None)),
            Datum::Data(id, fields) => Some(Key(definition, *id, Some(fields.clone()))),
            _ => None,
        }
    }

    fn identity(&self) -> (u32, ConstructorId, Option<*const Datum>) {
        (self.0, self.1, self.2.as_ref().map(|fields| fields.as_ptr()))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
