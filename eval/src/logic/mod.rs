//! Evaluates specs on data.
//!
//! Whatever is unspecified, too large or of the wrong shape is `None`, and the connectives are
//! Kleene's, so `Some(false)` is false however the doubts turn out.

mod explain;
mod instance;
mod judge;
mod memo;
mod rows;
mod sets;
mod terms;

use catalyst_specs::logic::{Name, Relation};

use crate::datum::Datum;
use crate::machine::{Env, Machine};
pub use instance::Instance;
pub use judge::{Judge, Signature, Verdict};
pub use memo::Memo;

/// Looking through this many entries of the log of calls costs one step.
const CALLS_PER_STEP: usize = 32;

struct Logic<'m, 'p> {
    machine: &'m mut Machine<'p>,
    /// Where the ML variables that a spec captures are found.
    env: Env,
    /// How often one has been read. What rests on one may differ in another run, so it is not kept.
    captures: u64,
    links: Vec<Link<'p>>,
}

/// One more than the index of the innermost link, or 0.
#[derive(Clone, Copy, Default)]
struct Scope(usize);

struct Link<'p> {
    name: u32,
    meaning: Meaning<'p>,
    parent: Scope,
}

#[derive(Clone)]
enum Meaning<'p> {
    Datum(Datum),
    Relation(&'p Relation, Scope),
}

impl<'p> Logic<'_, 'p> {
    fn bind(&mut self, parent: Scope, name: &Name, meaning: Meaning<'p>) -> Scope {
        self.links.push(Link { name: name.id, meaning, parent });
        Scope(self.links.len())
    }

    fn find(&self, mut scope: Scope, name: &Name) -> Option<&Meaning<'p>> {
        loop {
            let link = &self.links[scope.0.checked_sub(1)?];
            if link.name == name.id {
                return Some(&link.meaning);
            }
            scope = link.parent;
        }
    }

    /// Drops the links that `work` makes.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.links.len();
        let answer = work(self);
        self.links.truncate(mark);
        answer
    }
}
