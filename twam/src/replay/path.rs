//! The way that the machine went, and short cuts past the clauses that it did not use.
//!
//! To reach the last of a predicate's clauses one block at a time would make the replay of a chain
//! of facts quadratic, where the machine has an index.

use rustc_hash::FxHashMap;

use crate::kernel::check::Checked;
use crate::kernel::syntax::{Block, Instruction};
use crate::kernel::term::Head;
use crate::machine::run::Decision;

pub struct Path<'a> {
    /// What is left of the decision under way.
    current: Decision,
    later: std::slice::Iter<'a, Decision>,
    /// Runs of blocks, in which each but the last [`relays`] to the next.
    runs: Vec<Vec<usize>>,
    /// For each block that relays, its run and its position there.
    places: FxHashMap<usize, (usize, usize)>,
}

impl<'a> Path<'a> {
    pub fn new(checked: &Checked, decisions: &'a [Decision]) -> Self {
        let (mut runs, mut places) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        for (index, block) in checked.program.blocks.iter().enumerate() {
            let Some(next) = relays(checked, block) else { continue };
            if runs.last().and_then(|run| run.last()) != Some(&index) {
                runs.push(vec![index]);
            }
            let run = runs.len() - 1;
            places.insert(index, (run, runs[run].len() - 1));
            runs[run].push(next);
        }
        Path {
            current: Decision { taken: 0, passed: false },
            later: decisions.iter(),
            runs,
            places,
        }
    }

    /// Whether the machine took the failure continuation of the next `push_bt`.
    pub fn takes(&mut self) -> bool {
        while self.current.taken == 0 {
            if std::mem::take(&mut self.current.passed) {
                return false;
            }
            let Some(next) = self.later.next() else { return false };
            self.current = *next;
        }
        self.current.taken -= 1;
        true
    }

    /// The block that control reaches from `block` by relays alone.
    pub fn skip(&mut self, block: usize) -> usize {
        let Some(&(run, position)) = self.places.get(&block) else { return block };
        let ahead = &self.runs[run][position..];
        let skipped = (ahead.len() - 1).min(self.current.taken as usize);
        self.current.taken -= skipped as u32;
        ahead[skipped]
    }
}

/// The failure continuation that `block` starts by pushing, if that gets the block's own arguments
/// and a copy of its environment.
fn relays(checked: &Checked, block: &Block) -> Option<usize> {
    let mut loaded = Vec::new();
    let mut body = block.body.iter().map(|(instruction, _)| instruction).peekable();
    while let Some(Instruction::Proj { to, from, index }) = body.peek()
        && *from == checked.env
        && *index == loaded.len() + 1
        && *to != checked.env
        && !loaded.contains(to)
    {
        loaded.push(*to);
        body.next();
    }
    let (Instruction::PutTuple { to, elements }, Instruction::PushBt { env, code }) =
        (body.next()?, body.next()?)
    else {
        return None;
    };
    let own = block.ty.parameters.iter().map(|binder| Head::Name(binder.name));
    let given = code.arguments.iter().map(|&term| checked.lf.terms.head(term));
    let is_relay = *elements == loaded && env == to && code.binders.is_empty() && given.eq(own);
    checked.labels.get(&code.head).copied().filter(|_| is_relay)
}
