//! The rows of a relation, in the order of the rounds that derived them.

mod index;
mod row_set;
mod sink;

use std::sync::OnceLock;

pub use index::Index;
use row_set::RowSet;
pub use sink::{Batch, Sink};

use crate::ir::columns;
use crate::threads::share_out;
use crate::value::Value;

/// Starting threads pays for loading or indexing this many values.
const PARALLEL_LOADING: usize = 32_768;

#[derive(Debug)]
pub struct Table {
    width: usize,
    rows: Vec<Value>,
    /// The number of rows from before the last round.
    old: usize,
    /// The number of rows after each round that added some, and that round's number.
    rounds: Vec<(usize, u32)>,
    /// The rows again, split by hash. Empty while a `Sink` has them.
    sets: Vec<RowSet>,
    /// How many threads are to share the work on an index.
    threads: usize,
    indexes: Indexes,
}

/// A list that grows behind a shared reference, so that an index is built when first probed.
#[derive(Debug, Default)]
struct Indexes(OnceLock<Box<(Index, Indexes)>>);

impl Table {
    pub fn new(width: usize, threads: usize) -> Self {
        let indexes = Indexes::default();
        Self { width, rows: vec![], old: 0, rounds: vec![], sets: vec![], threads, indexes }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.rows.len() / self.width
    }

    /// All the rows, end to end.
    pub fn values(&self) -> &[Value] {
        &self.rows
    }

    /// The rows from before the last round, and those of the last round.
    pub fn old_and_new(&self) -> (&[Value], &[Value]) {
        self.rows.split_at(self.old * self.width)
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, Value> {
        self.rows.chunks_exact(self.width)
    }

    /// The round that derived the row at this position, or 0 for a row that was given.
    pub fn round_of(&self, position: usize) -> u32 {
        let entry = self.rounds.get(self.rounds.partition_point(|(end, _)| *end <= position));
        entry.map_or(0, |(_, round)| *round)
    }

    /// Adds a row before evaluation starts.
    pub fn insert(&mut self, row: &[Value]) {
        debug_assert!(self.indexes.0.get().is_none() && self.rounds.is_empty());
        self.make_sets();
        let hash = hash(row);
        let shard = shard(hash, self.sets.len());
        if self.sets[shard].insert(hash, row) {
            self.rows.extend_from_slice(row);
        }
    }

    /// As [`Table::insert`] for each of the rows, which are end to end.
    pub fn insert_all(&mut self, rows: &[Value]) {
        if self.threads == 1 || rows.len() < PARALLEL_LOADING {
            return rows.chunks_exact(self.width).for_each(|row| self.insert(row));
        }
        self.make_sets();
        let (width, mut sink) = (self.width, Sink::new(self.width, std::mem::take(&mut self.sets)));
        let parts = rows.chunks((rows.len() / width).div_ceil(self.threads) * width);
        share_out(parts, true, |part| {
            let mut batch = Batch::default();
            part.chunks_exact(width).for_each(|row| sink.add(&mut batch, row));
            sink.flush(&mut batch);
        });
        sink.drain_into(&mut self.rows);
        self.close(sink);
    }

    pub fn contains(&self, row: &[Value]) -> bool {
        if self.sets.is_empty() {
            return !self.rows.is_empty()
                && !self.index(self.full_key()).rows(row, None).is_empty();
        }
        let hash = hash(row);
        self.sets[shard(hash, self.sets.len())].contains(hash, row)
    }

    /// The rows, end to end, that have these values in the columns of `key`.
    #[inline]
    pub fn matching<'t>(&'t self, key: u64, values: &'t [Value], only_old: bool) -> &'t [Value] {
        match key {
            0 if only_old => self.old_and_new().0,
            0 => &self.rows,
            _ if key == self.full_key() && !only_old => {
                if self.contains(values) {
                    values
                } else {
                    &[]
                }
            }
            _ if self.rows.is_empty() => &[],
            _ => self.index(key).rows(values, only_old.then_some(self.old)),
        }
    }

    /// About how many rows agree with a typical row on the columns of `key`. It is estimated from
    /// how often two rows of a sample agree, so it needs no index.
    pub fn fanout(&self, key: u64) -> usize {
        let len = self.len();
        if key == 0 || len < 2 {
            return len;
        }
        let size = len.min(8 * len.isqrt());
        // The stride is a prime above any length, so the positions are distinct and scattered.
        let position = |n: usize| (n as u128 * 11_400_714_819_323_198_549 % len as u128) as usize;
        let key_hash = |at: usize| hash_of(columns(key).map(|it| self.rows[at * self.width + it]));
        let mut sample: Vec<_> = (0..size).map(|n| key_hash(position(n))).collect();
        sample.sort_unstable();
        let agreeing: usize = sample.chunk_by(u64::eq).map(|run| run.len() * (run.len() - 1)).sum();
        1 + (agreeing as f64 * (len - 1) as f64 / (size * (size - 1)) as f64) as usize
    }

    /// Lends out the row sets, so that threads can add rows while others read the table.
    pub fn open(&mut self) -> Sink {
        self.make_sets();
        self.rounds.push((self.len(), 0));
        Sink::new(self.width, std::mem::take(&mut self.sets))
    }

    /// Takes the rows that a round has put in the sink. The jobs bring the indexes up to date.
    pub fn commit<'t>(&'t mut self, sink: &mut Sink, round: u32, jobs: &mut Vec<index::Job<'t>>) {
        self.old = self.len();
        sink.drain_into(&mut self.rows);
        if self.old == self.len() {
            return;
        }
        self.rounds.push((self.len(), round));
        let new = &self.rows[self.old * self.width..];
        let mut next = &mut self.indexes;
        while let Some((index, rest)) = next.0.get_mut().map(|entry| &mut **entry) {
            jobs.extend(index.extend(new, self.old));
            next = rest;
        }
    }

    pub fn close(&mut self, sink: Sink) {
        self.sets = sink.into_sets();
    }

    fn make_sets(&mut self) {
        if self.sets.is_empty() {
            let shards = if self.threads == 1 { 1 } else { (self.threads * 8).next_power_of_two() };
            self.sets.resize_with(shards.min(256), RowSet::default);
        }
    }

    fn full_key(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    #[inline]
    fn index(&self, key: u64) -> &Index {
        let mut next = &self.indexes;
        loop {
            let (index, rest) = &**next.0.get_or_init(|| self.build_index(key));
            if index.key() == key {
                return index;
            }
            next = rest;
        }
    }

    #[cold]
    fn build_index(&self, key: u64) -> Box<(Index, Indexes)> {
        let mut index = Index::new(key, self.width, self.threads);
        let (old, new) = self.old_and_new();
        for (rows, start) in [(old, 0), (new, self.old)] {
            // The pool's other threads are likely to be waiting for this index.
            share_out(index.extend(rows, start), rows.len() >= PARALLEL_LOADING, index::Job::run);
        }
        Box::new((index, Indexes::default()))
    }
}

#[inline(always)]
fn hash_of(values: impl Iterator<Item = Value>) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = values.fold(0, |hash: u64, value| {
        (hash.rotate_left(26) ^ u64::from(value.bits())).wrapping_mul(ODD)
    });
    let wide = u128::from(mixed) * u128::from(ODD);
    (wide >> 64) as u64 ^ wide as u64
}

#[inline(always)]
fn hash(row: &[Value]) -> u64 {
    hash_of(row.iter().copied())
}

/// Uses bits that the tables within a shard do not.
#[inline(always)]
fn shard(hash: u64, shards: usize) -> usize {
    (((hash >> 40) & 0xffff) as usize * shards) >> 16
}

/// Runs `$body` with `$width` known to the compiler if it is small, so that rows are copied and
/// compared without loops.
macro_rules! with_width {
    ($width:ident = $value:expr, $body:expr) => {
        match $value {
            1 => {
                let $width = 1;
                $body
            }
            2 => {
                let $width = 2;
                $body
            }
            3 => {
                let $width = 3;
                $body
            }
            4 => {
                let $width = 4;
                $body
            }
            $width => $body,
        }
    };
}
use with_width;
