//! Where the threads of a round put the rows that they derive.

use std::sync::{Mutex, PoisonError};

use super::row_set::RowSet;
use super::{hash, shard, with_width};
use crate::value::{Value, lock};

/// How many values a thread gathers for a shard before it takes the shard's lock.
const BATCH: usize = 512;

pub struct Sink {
    width: usize,
    shards: Vec<Shard>,
}

/// All the rows with some hashes, and the new ones among them. It has cache lines to itself.
#[repr(align(128))]
struct Shard(Mutex<(RowSet, Vec<Value>)>);

/// One thread's rows on their way to a sink, by shard.
#[derive(Default)]
pub struct Batch(Vec<Vec<Value>>);

impl Sink {
    pub(super) fn new(width: usize, sets: Vec<RowSet>) -> Self {
        let shards = sets.into_iter().map(|set| Shard(Mutex::new((set, vec![])))).collect();
        Self { width, shards }
    }

    /// The batch must be flushed before it is used with another sink.
    #[inline]
    pub fn add(&self, batch: &mut Batch, row: &[Value]) {
        if batch.0.len() < self.shards.len() {
            batch.0.resize(self.shards.len(), vec![]);
        }
        let number = with_width!(width = row.len(), {
            let number = shard(hash(&row[..width]), self.shards.len());
            batch.0[number].extend_from_slice(&row[..width]);
            number
        });
        if batch.0[number].len() >= BATCH {
            self.offer(number, &mut batch.0[number]);
        }
    }

    pub fn flush(&self, batch: &mut Batch) {
        for (shard, rows) in self.shards.iter().zip(&mut batch.0) {
            if !rows.is_empty() {
                self.absorb(&mut lock(&shard.0), rows);
            }
        }
    }

    /// If another thread has the shard, this one goes on working and comes back.
    fn offer(&self, number: usize, rows: &mut Vec<Value>) {
        let shard = &self.shards[number].0;
        match shard.try_lock() {
            Ok(mut shard) => self.absorb(&mut shard, rows),
            Err(_) if rows.len() >= 64 * BATCH => self.absorb(&mut lock(shard), rows),
            Err(_) => {}
        }
    }

    fn absorb(&self, (set, new): &mut (RowSet, Vec<Value>), rows: &mut Vec<Value>) {
        set.insert_all(rows, self.width, new);
        rows.clear();
    }

    pub(super) fn drain_into(&mut self, rows: &mut Vec<Value>) {
        for shard in &mut self.shards {
            rows.append(&mut shard.0.get_mut().unwrap_or_else(PoisonError::into_inner).1);
        }
    }

    pub(super) fn into_sets(self) -> Vec<RowSet> {
        let set = |shard: Shard| shard.0.into_inner().unwrap_or_else(PoisonError::into_inner).0;
        self.shards.into_iter().map(set).collect()
    }
}
