//! Environments. Frames only grow, so a frame and a length name an environment for ever.
//! A module is the frame of its structure or signature.

mod entry;
mod symbol;

use std::ops::ControlFlow;

use catalyst_syntax::Span;
pub use entry::{Constraint, Entry, Functor, FunctorBody, Module, Signature, Trust, Value, Veil};
use rustc_hash::{FxHashMap, FxHashSet};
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

/// The outcome of a search.
#[derive(Debug, Default)]
pub struct Found<'a> {
    pub entry: Option<&'a Entry>,
    /// Something unknown may hide the entry.
    pub veiled: bool,
    /// Something unknown may bind the name.
    pub open_ended: bool,
    /// The standard module that has the name, though the built-in library does not.
    pub standard: Option<&'static str>,
}

pub const NO_REGION: RegionId = RegionId(u32::MAX);

const SHORT_FRAME: usize = 8;
const MAX_RIVALS: usize = 64;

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

    /// The latest meaning of a name.
    pub fn find(&self, within: Within, space: Space, name: &str) -> Found<'_> {
        self.find_if(within, space, name, &mut |_| true)
    }

    /// The latest meaning of a name that `accept` takes. It is shown each in turn.
    pub fn find_if<'a>(
        &'a self,
        within: Within,
        space: Space,
        name: &str,
        accept: &mut dyn FnMut(&'a Entry) -> bool,
    ) -> Found<'a> {
        let mut found = Found::default();
        self.search(within, Some((space, self.symbols.get(name))), &mut |entry| {
            if let Entry::Veil(veil) = entry {
                let hides = veil.hides(space, name);
                if let Veil::Standard(listing) = veil {
                    found.open_ended |= hides;
                    found.standard =
                        found.standard.or((hides && !found.veiled).then_some(listing.module));
                } else {
                    found.open_ended = true;
                }
                found.veiled |= hides;
                if found.standard.is_some() {
                    return ControlFlow::Break(());
                }
            } else if accept(entry) {
                found.entry = Some(entry);
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        if space == Space::Value && !found.veiled && crate::library::is_recent_anywhere(name) {
            found.veiled = self.depends_on_version(within, name);
        }
        found
    }

    /// Whether a value that only recent standard libraries have, such as `List.take`, hides another.
    fn depends_on_version(&self, within: Within, name: &str) -> bool {
        let (mut entries, mut is_recent, mut last) = (0, false, None);
        self.search(within, Some((Space::Value, self.symbols.get(name))), &mut |entry| {
            match entry {
                // A standard module's listing comes straight after its entries.
                Entry::Veil(Veil::Standard(listing)) if entries == 1 && !is_recent => {
                    is_recent = listing.is_recent(name);
                }
                Entry::Veil(_) => {}
                // A `let rec` has an entry for its body and one for what follows.
                Entry::Value(value) if last.replace(value.var) == Some(value.var) => {}
                _ => entries += 1,
            }
            let is_settled = entries == 2;
            if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        is_recent && entries == 2
    }

    /// Whether `accept` takes some meaning of a name. It says yes rather than try very many.
    pub fn may_have(
        &self,
        within: Within,
        space: Space,
        name: &str,
        accept: impl Fn(&Entry) -> bool,
    ) -> bool {
        let mut tries = 0..MAX_RIVALS;
        self.find_if(within, space, name, &mut |it| accept(it) || tries.next().is_none())
            .entry
            .is_some()
    }

    /// What a module exports, latest first, with hidden names left out.
    pub fn exports(&self, frame: FrameId) -> Vec<&Slot> {
        let mut exports = Vec::new();
        self.collect_exports(frame, &mut FxHashSet::default(), &mut exports);
        let mut seen = FxHashSet::default();
        exports.retain(|slot| slot.key.is_none_or(|key| seen.insert(key)));
        exports
    }

    /// The same, earliest first and copied.
    pub fn exported_entries(&self, frame: FrameId) -> Vec<(Option<Key>, Entry)> {
        self.exports(frame).iter().rev().map(|slot| (slot.key, slot.entry.clone())).collect()
    }

    /// The modules that are opened or included in an environment, latest first.
    pub fn opened(&self, env: Env) -> Vec<FrameId> {
        let scopes = std::iter::successors(Some(env), |env| self.get(env.frame).parent);
        let slots = scopes.flat_map(|env| {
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

    /// Shows `visit` the entries for `key` and the veils among them, latest first.
    fn search<'a>(
        &'a self,
        within: Within,
        key: Option<Key>,
        visit: &mut dyn FnMut(&'a Entry) -> ControlFlow<()>,
    ) {
        let mut seen = Vec::new();
        let (mut next, exports_only) = match within {
            Within::Scope(env) => (Some(env), false),
            Within::Exports(frame) => (Some(self.end(frame)), true),
        };
        while let Some(env) = next {
            if self.search_frame(env, key, exports_only, &mut seen, visit).is_break() {
                return;
            }
            next = self.get(env.frame).parent.filter(|_| !exports_only);
        }
    }

    fn search_frame<'a>(
        &'a self,
        env: Env,
        key: Option<Key>,
        exports_only: bool,
        seen: &mut Vec<FrameId>,
        visit: &mut dyn FnMut(&'a Entry) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let frame = self.get(env.frame);
        let mut named = frame.latest(key, None);
        let mut opens = frame.opens.iter().rev().copied().peekable();
        loop {
            let position = match (opens.next_if(|&open| Some(open) > named), named) {
                (Some(open), _) => open,
                (None, Some(position)) => {
                    named = frame.latest(key, named);
                    position
                }
                (None, None) => return ControlFlow::Continue(()),
            };
            let slot = &frame.slots[position as usize];
            if position >= env.length || exports_only && !slot.exported {
                continue;
            }
            match slot.entry {
                Entry::Open(inner) => {
                    // Only a module that itself includes others can be met very many times.
                    if !self.get(inner).opens.is_empty() {
                        if seen.contains(&inner) {
                            continue;
                        }
                        seen.push(inner);
                    }
                    self.search_frame(self.end(inner), key, true, seen, visit)?;
                }
                _ => visit(&slot.entry)?,
            }
        }
    }
}

impl Frame {
    /// The last slot for `key`, or the one that `before` hides.
    fn latest(&self, key: Option<Key>, before: Option<u32>) -> Option<u32> {
        if self.slots.len() <= SHORT_FRAME {
            let slots = &self.slots[..before.map_or(self.slots.len(), |slot| slot as usize)];
            return slots.iter().rposition(|slot| slot.key == key).map(|slot| slot as u32);
        }
        match before {
            Some(slot) => self.slots[slot as usize].previous,
            None => self.index.get(&key?).copied(),
        }
    }
}
