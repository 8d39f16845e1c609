//! Environments. Frames only grow, so a frame and a length name an environment for ever.
//! A module is the frame of its structure or signature.

mod entry;
mod search;
mod symbol;

use catalyst_syntax::Span;
pub use entry::{
    Constraint, Described, Entry, Functor, FunctorBody, Module, Signature, Trust, Value, Veil,
};
use rustc_hash::{FxHashMap, FxHashSet};
pub use search::Candidates;
pub use symbol::{Symbol, Symbols};

use crate::RegionId;

#[derive(Debug, Default)]
pub struct Frames {
    frames: Vec<Frame>,
    pub symbols: Symbols,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FrameId(u32);

#[derive(Clone, Copy, Debug)]
pub struct Env {
    pub frame: FrameId,
    length: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Constructor,
    Field,
    Type,
    Module,
    ModuleType,
}

/// Where a name is sought.
#[derive(Clone, Copy, Debug)]
pub enum Within {
    Scope(Env),
    Exports(FrameId),
}

#[derive(Debug)]
pub struct Frame {
    pub parent: Option<Env>,
    pub region: RegionId,
    pub span: Span,
    pub slots: Vec<Slot>,
    /// The last slot of each name. Short frames do without.
    index: FxHashMap<Key, u32>,
    /// The slots that have no name.
    opens: Vec<u32>,
}

#[derive(Debug)]
pub struct Slot {
    pub key: Option<Key>,
    pub entry: Entry,
    pub exported: bool,
    /// The offset in the text from which it is in scope.
    from: u32,
    /// The slot that it hides, once the frame has an index.
    previous: Option<u32>,
}

pub type Key = (Space, Symbol);

pub const NO_REGION: RegionId = RegionId(u32::MAX);

const SHORT_FRAME: usize = 8;

impl Frames {
    pub fn add(&mut self, parent: Option<Env>, region: RegionId, span: Span) -> FrameId {
        let (slots, index, opens) = Default::default();
        self.frames.push(Frame { parent, region, span, slots, index, opens });
        FrameId(self.frames.len() as u32 - 1)
    }

    pub fn get(&self, frame: FrameId) -> &Frame {
        &self.frames[frame.0 as usize]
    }

    /// `None` if no text defines the frame's names.
    pub fn region(&self, frame: FrameId) -> Option<RegionId> {
        Some(self.get(frame).region).filter(|&region| region != NO_REGION)
    }

    /// Everything that the frame holds so far.
    pub fn end(&self, frame: FrameId) -> Env {
        Env { frame, length: self.get(frame).slots.len() as u32 }
    }

    pub fn at(&self, frame: FrameId, offset: u32) -> Env {
        let length = self.get(frame).slots.partition_point(|slot| slot.from <= offset);
        Env { frame, length: length as u32 }
    }

    pub fn push(&mut self, id: FrameId, key: Option<Key>, entry: Entry, from: u32, exported: bool) {
        let frame = &mut self.frames[id.0 as usize];
        let position = frame.slots.len();
        let from = frame.slots.last().map_or(from, |last| last.from.max(from));
        frame.slots.push(Slot { key, entry, exported, from, previous: None });
        if key.is_none() {
            frame.opens.push(position as u32);
        }
        let first_unindexed = match position {
            ..SHORT_FRAME => return,
            SHORT_FRAME => 0,
            _ => position,
        };
        for (position, slot) in frame.slots.iter_mut().enumerate().skip(first_unindexed) {
            slot.previous = slot.key.and_then(|key| frame.index.insert(key, position as u32));
        }
    }

    /// What a module exports, latest first, with hidden names left out.
    pub fn exports(&self, frame: FrameId) -> Vec<&Slot> {
        let mut exports = Vec::new();
        self.collect_exports(frame, &mut FxHashSet::default(), &mut exports);
        let mut seen = FxHashSet::default();
        // A type can tell which of several constructors or fields a name means.
        let is_part = |(space, _): Key| matches!(space, Space::Constructor | Space::Field);
        exports.retain(|slot| slot.key.is_none_or(|key| is_part(key) || seen.insert(key)));
        exports
    }

    /// The same, earliest first and copied.
    pub fn exported_entries(&self, frame: FrameId) -> Vec<(Option<Key>, Entry)> {
        self.exports(frame).iter().rev().map(|slot| (slot.key, slot.entry.clone())).collect()
    }

    /// An environment and those that it extends, innermost first.
    pub fn around(&self, env: Env) -> impl Iterator<Item = Env> {
        std::iter::successors(Some(env), |env| self.get(env.frame).parent)
    }

    /// The modules that are opened or included in an environment, latest first.
    pub fn opened(&self, env: Env) -> Vec<FrameId> {
        let slots = self.around(env).flat_map(|env| {
            let frame = self.get(env.frame);
            let visible = frame.opens.iter().rev().filter(move |&&slot| slot < env.length);
            visible.map(|&slot| &frame.slots[slot as usize].entry)
        });
        slots
            .filter_map(|it| if let Entry::Open(frame) = it { Some(*frame) } else { None })
            .collect()
    }

    fn collect_exports<'a>(
        &'a self,
        frame: FrameId,
        seen: &mut FxHashSet<FrameId>,
        exports: &mut Vec<&'a Slot>,
    ) {
        if !seen.insert(frame) {
            return;
        }
        for slot in self.get(frame).slots.iter().rev().filter(|slot| slot.exported) {
            match slot.entry {
                Entry::Open(inner) => self.collect_exports(inner, seen, exports),
                _ => exports.push(slot),
            }
        }
    }
}
