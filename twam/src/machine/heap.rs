//! The heap and the trail: binding, the occurs check and unification.

use rustc_hash::FxHashSet;

use super::code::{Tag, Word};

/// After this many objects, a unification remembers the pairs it has met, as shared terms can be exponentially large.
const PLAIN_UNIFY_STEPS: usize = 1 << 16;

pub struct Heap<'a> {
    pub cells: Vec<Word>,
    /// The variables to free, and the headers to unmark, on backtracking.
    pub trail: Vec<u32>,
    /// Cells from here on are newer than the latest choice point, and need no trailing.
    pub boundary: usize,
    /// The steps left until the machine next looks at the clock. Long walks use them up too.
    pub fuel: isize,
    pub arities: &'a [usize],
    pairs: Vec<(Word, Word)>,
    walked: Vec<u32>,
}

impl<'a> Heap<'a> {
    pub fn new(arities: &'a [usize]) -> Self {
        Heap {
            cells: Vec::new(),
            trail: Vec::new(),
            boundary: 0,
            fuel: 0,
            arities,
            pairs: Vec::new(),
            walked: Vec::new(),
        }
    }

    /// Follows references to a constant, an object or a free variable.
    #[inline(always)]
    pub fn end(&self, mut word: Word) -> Word {
        while word.tag() == Tag::Reference {
            let next = self.cells[word.address()];
            if next == word {
                break;
            }
            word = next;
        }
        word
    }

    /// The shape of a term, unless it is a free variable.
    #[inline(always)]
    pub fn shape(&self, word: Word) -> Option<usize> {
        let word = self.end(word);
        match word.tag() {
            Tag::Reference => None,
            Tag::Object => Some(self.cells[word.address()].id()),
            Tag::Constant | Tag::Header => Some(word.id()),
        }
    }

    /// The addresses of the fields of the object at `address`.
    pub fn fields(&self, address: usize) -> std::ops::Range<usize> {
        address + 1..address + 1 + self.arities[self.cells[address].id()]
    }

    #[inline(always)]
    pub fn new_variable(&mut self) -> Word {
        let variable = Word::reference(self.cells.len());
        self.cells.push(variable);
        variable
    }

    #[inline(always)]
    pub fn set(&mut self, address: usize, word: Word) {
        self.cells[address] = word;
        if address < self.boundary {
            self.trail.push(address as u32);
        }
    }

    #[inline(always)]
    pub fn unwind(&mut self, trail_length: usize) {
        for &address in &self.trail[trail_length..] {
            let cell = &mut self.cells[address as usize];
            *cell = if cell.tag() == Tag::Header {
                cell.with_ground(false)
            } else {
                Word::reference(address as usize)
            };
        }
        self.trail.truncate(trail_length);
    }

    /// Whether a free variable occurs in a word that `end` gave.
    #[inline(always)]
    pub fn occurs(&mut self, variable: Word, within: Word) -> bool {
        match within.tag() {
            Tag::Object => {
                !self.cells[within.address()].is_ground() && self.search(variable, within.address())
            }
            _ => within == variable,
        }
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Word, right: Word) -> bool {
        let (left, right) = (self.end(left), self.end(right));
        match (left.tag(), right.tag()) {
            (Tag::Object, Tag::Object) => self.unify_objects(left, right),
            _ => self.unify_leaf(left, right),
        }
    }

    #[inline(always)]
    fn unify_leaf(&mut self, left: Word, right: Word) -> bool {
        let (variable, value) = match (left.tag(), right.tag()) {
            _ if left == right => return true,
            // Binding the newer variable seldom needs trailing.
            (Tag::Reference, Tag::Reference) if left.address() < right.address() => (right, left),
            (Tag::Reference, _) => (left, right),
            (_, Tag::Reference) => (right, left),
            _ => return false,
        };
        let finite = !self.occurs(variable, value);
        if finite {
            self.set(variable.address(), value);
        }
        finite
    }

    fn unify_objects(&mut self, left: Word, right: Word) -> bool {
        let (mut steps, mut met) = (0, FxHashSet::default());
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            let (left, right) = (self.end(left), self.end(right));
            if left.tag() != Tag::Object || right.tag() != Tag::Object {
                if !self.unify_leaf(left, right) {
                    return false;
                }
                continue;
            }
            if self.cells[left.address()].id() != self.cells[right.address()].id() {
                return false;
            }
            steps += 1;
            self.fuel -= 1;
            let fields = self.fields(left.address()).zip(self.fields(right.address()));
            if left != right && (steps < PLAIN_UNIFY_STEPS || met.insert((left, right))) {
                self.pairs.extend(
                    fields.rev().map(|(left, right)| (self.cells[left], self.cells[right])),
                );
            }
        }
        true
    }

    /// Marks each object as ground on the way, which keeps the walk linear. If that proves true the
    /// marks stay, until backtracking, and later checks stop at them.
    fn search(&mut self, variable: Word, root: usize) -> bool {
        let (mut ground, mut found, mut next) = (true, false, 0);
        self.walked.clear();
        self.enqueue(root);
        while next < self.walked.len() && !found {
            for field in self.fields(self.walked[next] as usize) {
                let word = self.end(self.cells[field]);
                match word.tag() {
                    Tag::Reference => (ground, found) = (false, found || word == variable),
                    Tag::Object if !self.cells[word.address()].is_ground() => {
                        self.enqueue(word.address())
                    }
                    _ => {}
                }
            }
            next += 1;
        }
        self.fuel -= next as isize;
        for index in 0..self.walked.len() {
            let address = self.walked[index] as usize;
            if ground {
                self.set(address, self.cells[address]);
            } else {
                self.cells[address] = self.cells[address].with_ground(false);
            }
        }
        found
    }

    fn enqueue(&mut self, address: usize) {
        self.cells[address] = self.cells[address].with_ground(true);
        self.walked.push(address as u32);
    }
}
