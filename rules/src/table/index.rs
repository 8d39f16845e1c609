//! Rows by the values of some of their columns.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{hash, hash_of, shard, with_width};
use crate::ir::columns;
use crate::value::{Value, Values};

#[derive(Debug)]
pub struct Index {
    key: u64,
    columns: Vec<usize>,
    width: usize,
    shards: Vec<Shard>,
}

/// It has cache lines to itself, because each thread extends its own.
#[derive(Debug, Default)]
#[repr(align(128))]
struct Shard(HashTable<Bucket>);

/// Copies of the rows with one key, so that a join reads them in a run.
#[derive(Debug)]
struct Bucket {
    rows: Values,
    /// The size of the table before the last round that added to this bucket.
    stamp: u32,
    /// The length of `rows` before that round.
    before: u32,
}

/// The work of adding a round's rows to one shard.
pub struct Job<'t> {
    buckets: &'t mut HashTable<Bucket>,
    shard: usize,
    shards: usize,
    columns: &'t [usize],
    width: usize,
    rows: &'t [Value],
    stamp: u32,
}

impl Index {
    pub(super) fn new(key: u64, width: usize, threads: usize) -> Self {
        // Every job reads all the new rows, so more shards would gain little.
        let shards = (0..threads.min(8)).map(|_| Shard::default()).collect();
        Self { key, columns: columns(key).collect(), width, shards }
    }

    pub(super) fn key(&self) -> u64 {
        self.key
    }

    /// The rows with this key. With `old`, only those among the table's first `old` rows.
    #[inline]
    pub(super) fn rows(&self, key: &[Value], old: Option<usize>) -> &[Value] {
        let hash = hash(key);
        let has_key = |it: &Bucket| self.columns.iter().zip(key).all(|(at, v)| it.rows[*at] == *v);
        match self.shards[shard(hash, self.shards.len())].0.find(hash, has_key) {
            Some(it) if old == Some(it.stamp as usize) => &it.rows[..it.before as usize],
            Some(it) => &it.rows,
            None => &[],
        }
    }

    /// The jobs that add `rows`, which come after `start` others in the table.
    pub(super) fn extend<'t>(
        &'t mut self,
        rows: &'t [Value],
        start: usize,
    ) -> impl Iterator<Item = Job<'t>> {
        let (shards, columns, width) = (self.shards.len(), &self.columns[..], self.width);
        self.shards.iter_mut().enumerate().map(move |(shard, Shard(buckets))| Job {
            buckets,
            shard,
            shards,
            columns,
            width,
            rows,
            stamp: start as u32,
        })
    }
}

impl Job<'_> {
    /// The number of values that it reads.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    pub fn run(self) {
        let Job { buckets, columns, stamp, .. } = self;
        let key_hash = |row: &[Value]| hash_of(columns.iter().map(|at| row[*at]));
        let mut mine = [(0, 0); 256];
        with_width!(width = self.width, {
            for block in self.rows.chunks(mine.len() * width) {
                // Picking this shard's rows without a branch avoids a wrong guess on every other one.
                let mut count = 0;
                for (position, row) in block.chunks_exact(width).enumerate() {
                    let hash = key_hash(row);
                    mine[count] = (position * width, hash);
                    count += usize::from(shard(hash, self.shards) == self.shard);
                }
                for &(at, hash) in &mine[..count] {
                    let row = &block[at..at + width];
                    let same = |it: &Bucket| columns.iter().all(|at| it.rows[*at] == row[*at]);
                    let bucket = match buckets.entry(hash, same, |it| key_hash(&it.rows)) {
                        Entry::Occupied(entry) => entry.into_mut(),
                        Entry::Vacant(entry) => entry
                            .insert(Bucket { rows: Values::new(), stamp, before: 0 })
                            .into_mut(),
                    };
                    if bucket.stamp != stamp {
                        (bucket.stamp, bucket.before) = (stamp, bucket.rows.len() as u32);
                    }
                    row.iter().for_each(|value| bucket.rows.push(*value));
                }
            }
        })
    }
}
