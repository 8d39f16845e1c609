//! Garbage collection. Live cells slide down in order, so each choice point still divides old from new.

use super::code::{Tag, Word};
use super::heap::Heap;

/// A choice point's view of the heap.
pub struct Mark {
    pub cells: u32,
    pub trail: u32,
}

/// Keeps what `roots` reach. `marks` are the choice points, oldest first.
pub fn collect<'m>(heap: &mut Heap, roots: &mut [Word], marks: impl Iterator<Item = &'m mut Mark>) {
    let live = Live::find(heap, roots);
    for root in roots {
        *root = live.relocate(*root);
    }
    let mut length = 0;
    for (index, &bits) in live.bits.iter().enumerate() {
        let mut bits = bits;
        while bits != 0 {
            heap.cells[length] =
                live.relocate(heap.cells[index * 64 + bits.trailing_zeros() as usize]);
            length += 1;
            bits &= bits - 1;
        }
    }
    heap.cells.truncate(length);
    heap.boundary = live.below(heap.boundary);

    let (mut read, mut kept) = (0, 0);
    let mut keep_until = |trail: &mut [u32], end: usize| {
        for index in read..end {
            if live.contains(trail[index] as usize) {
                trail[kept] = live.below(trail[index] as usize) as u32;
                kept += 1;
            }
        }
        read = end;
        kept
    };
    for mark in marks {
        mark.cells = live.below(mark.cells as usize) as u32;
        mark.trail = keep_until(&mut heap.trail, mark.trail as usize) as u32;
    }
    let end = heap.trail.len();
    let length = keep_until(&mut heap.trail, end);
    heap.trail.truncate(length);
}

/// A bit for each cell, and how many are set before each 64.
struct Live {
    bits: Vec<u64>,
    counts: Vec<u32>,
}

impl Live {
    /// A reference keeps just its cell, even one that is a field of an object.
    fn find(heap: &Heap, roots: &[Word]) -> Live {
        let mut live = Live { bits: vec![0; heap.cells.len() / 64 + 1], counts: Vec::new() };
        let mut pending = Vec::new();
        for &root in roots {
            let mut next = Some(root);
            // One child is kept out of `pending`, so that a long chain never touches it.
            while let Some(word) = next.take().or_else(|| pending.pop()) {
                match word.tag() {
                    Tag::Reference if live.insert(word.address()) => {
                        next = Some(heap.cells[word.address()])
                    }
                    Tag::Object if live.insert(word.address()) => {
                        for field in heap.fields(word.address()).rev() {
                            if live.insert(field)
                                && let Some(later) = next.replace(heap.cells[field])
                            {
                                pending.push(later);
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        let count = |total: &mut u32, bits: &u64| {
            Some(std::mem::replace(total, *total + bits.count_ones()))
        };
        live.counts = live.bits.iter().scan(0, count).collect();
        live
    }

    fn contains(&self, address: usize) -> bool {
        self.bits[address / 64] >> (address % 64) & 1 == 1
    }

    fn insert(&mut self, address: usize) -> bool {
        let new = !self.contains(address);
        self.bits[address / 64] |= 1 << (address % 64);
        new
    }

    /// The number of live cells below an address, which is where that cell will be.
    fn below(&self, address: usize) -> usize {
        (self.counts[address / 64]
            + (self.bits[address / 64] & ((1 << (address % 64)) - 1)).count_ones()) as usize
    }

    fn relocate(&self, word: Word) -> Word {
        match word.tag() {
            Tag::Reference => Word::reference(self.below(word.address())),
            Tag::Object => Word::object(self.below(word.address())),
            Tag::Constant | Tag::Header => word,
        }
    }
}
