//! A set of rows, stored in the table itself so that a probe touches one cache line.

use super::{hash, with_width};
use crate::value::Value;

/// Open addressing with linear probing. Every row in one set has the same width.
#[derive(Debug, Default)]
pub struct RowSet {
    slots: Vec<Value>,
    /// The number of slots, a power of two or zero.
    capacity: usize,
    len: usize,
}

impl RowSet {
    pub fn contains(&self, hash: u64, row: &[Value]) -> bool {
        self.capacity > 0 && self.find(hash, row).is_ok()
    }

    /// Whether the row is new.
    #[inline(always)]
    pub fn insert(&mut self, hash: u64, row: &[Value]) -> bool {
        if self.len * 4 >= self.capacity * 3 {
            self.grow(row.len());
        }
        let Err(at) = self.find(hash, row) else { return false };
        self.slots[at..at + row.len()].copy_from_slice(row);
        self.len += 1;
        true
    }

    /// Inserts rows that lie end to end, and appends the new ones to `new`.
    pub fn insert_all(&mut self, rows: &[Value], width: usize, new: &mut Vec<Value>) {
        with_width!(width = width, {
            if self.capacity > 0 {
                // These loads do not wait for each other, so their cache misses overlap.
                let first = |row| self.slots[self.home(hash(row)) * width].bits();
                std::hint::black_box(rows.chunks_exact(width).map(first).fold(0, |a, b| a ^ b));
            }
            for row in rows.chunks_exact(width) {
                if self.insert(hash(row), row) {
                    new.extend_from_slice(row);
                }
            }
        })
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash as usize & (self.capacity - 1)
    }

    /// The offset of the row, or else of the vacant slot where it belongs.
    #[inline(always)]
    fn find(&self, hash: u64, row: &[Value]) -> Result<usize, usize> {
        let mut position = self.home(hash);
        loop {
            let at = position * row.len();
            let slot = &self.slots[at..at + row.len()];
            if slot.iter().zip(row).fold(true, |same, (a, b)| same & (a == b)) {
                return Ok(at);
            }
            if slot[0] == Value::VACANT {
                return Err(at);
            }
            position = (position + 1) & (self.capacity - 1);
        }
    }

    #[cold]
    fn grow(&mut self, width: usize) {
        self.capacity = (self.capacity * 2).max(16);
        let old = std::mem::replace(&mut self.slots, vec![Value::VACANT; self.capacity * width]);
        with_width!(width = width, {
            for row in old.chunks_exact(width).filter(|row| row[0] != Value::VACANT) {
                let (Ok(at) | Err(at)) = self.find(hash(row), row);
                self.slots[at..at + width].copy_from_slice(row);
            }
        })
    }
}
