//! The search for what a name means, and for what else it may mean when that is in doubt.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Entry, Env, Frame, FrameId, Frames, Key, SHORT_FRAME, Space, Veil, Within};

/// The outcome of a search.
#[derive(Debug, Default)]
pub struct Found<'a> {
    pub entry: Option<&'a Entry>,
    /// The entry may be hidden, or may not be in scope at all.
    pub veiled: bool,
    /// Something unknown may bind the name.
    pub open_ended: bool,
    /// The standard module that has the name, though the built-in library does not.
    pub standard: Option<&'static str>,
    /// Whether nothing but that module can be the source of the name.
    pub is_surely_standard: bool,
}

/// Every known definition that a name may mean.
#[derive(Debug, Default)]
pub struct Candidates {
    /// Latest first.
    pub entries: Vec<Entry>,
    /// Whether the name is surely bound, so that it is not the name of a file.
    pub is_bound: bool,
}

/// Is shown an entry, and whether that is surely in scope.
type Visit<'a, 'v> = &'v mut dyn FnMut(&'a Entry, bool) -> ControlFlow<()>;

struct Search<'a, 'v> {
    key: Option<Key>,
    /// Whether to go on after a visit has ended the search of an `Entry::Maybe`.
    is_exhaustive: bool,
    seen: Vec<FrameId>,
    visit: Visit<'a, 'v>,
}

const MAX_RIVALS: usize = 64;

impl Frames {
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
        let (mut found, mut nearest) = (Found::default(), None);
        let _ = self.search(within, (space, name), false, &mut |entry, is_sure| match entry {
            Entry::Veil(Veil::Standard(listing)) if listing.has(space, name) => {
                if found.standard.is_none() {
                    found.standard = Some(listing.module);
                    found.is_surely_standard = is_sure && !found.veiled;
                }
                (found.veiled, found.open_ended) = (true, true);
                if is_sure && !listing.varies(space, name) { Break(()) } else { Continue(()) }
            }
            Entry::Veil(Veil::Standard(listing)) => {
                nearest.get_or_insert(listing.module);
                Continue(())
            }
            Entry::Veil(veil) => {
                found.open_ended = true;
                found.veiled |= veil.hides(space, name);
                Continue(())
            }
            _ if accept(entry) => {
                found.entry = Some(entry);
                found.veiled |= !is_sure;
                found.is_surely_standard = false;
                Break(())
            }
            _ => Continue(()),
        });
        found.veiled = found.veiled || self.depends_on_version(within, space, name);
        if space == Space::Value && found.entry.is_none() && found.open_ended && !found.veiled {
            // Only a later version of a standard module can have it.
            (found.standard, found.is_surely_standard) = (nearest, true);
        }
        found
    }

    pub fn candidates(&self, within: Within, space: Space, name: &str) -> Candidates {
        let (mut entries, mut last) = (Vec::new(), None);
        let is_recent = self.depends_on_version(within, space, name);
        let mut may_be_absent = is_recent;
        let outcome = self.search(within, (space, name), true, &mut |entry, _| match entry {
            Entry::Veil(Veil::Standard(listing)) if listing.has(space, name) => {
                if listing.varies(space, name) { Continue(()) } else { Break(()) }
            }
            Entry::Veil(_) => Continue(()),
            // A `let rec` has an entry for its body and one for what follows.
            Entry::Value(value) if is_recent && last.replace(value.var) == Some(value.var) => {
                Continue(())
            }
            _ => {
                entries.push(entry.clone());
                if std::mem::take(&mut may_be_absent) { Continue(()) } else { Break(()) }
            }
        });
        Candidates { entries, is_bound: outcome.is_break() }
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

    /// Whether a value that only recent standard libraries have, such as `List.take`, hides another.
    fn depends_on_version(&self, within: Within, space: Space, name: &str) -> bool {
        if space != Space::Value || !crate::library::varies_anywhere(name) {
            return false;
        }
        let (mut entries, mut is_recent, mut last) = (0, false, None);
        let _ = self.search(within, (space, name), false, &mut |entry, _| {
            match entry {
                // A standard module's listing comes straight after its entries.
                Entry::Veil(Veil::Standard(listing)) if entries == 1 && !is_recent => {
                    is_recent = listing.adds(name);
                }
                Entry::Veil(veil) if is_recent && veil.hides(space, name) => entries += 1,
                Entry::Veil(_) => {}
                // A `let rec` has an entry for its body and one for what follows.
                Entry::Value(value) if last.replace(value.var) == Some(value.var) => {}
                _ => entries += 1,
            }
            let is_settled = entries == 2;
            if is_settled { Break(()) } else { Continue(()) }
        });
        is_recent && entries == 2
    }

    /// Shows `visit` the entries for a name and the veils among them, latest first.
    fn search<'a>(
        &'a self,
        within: Within,
        (space, name): (Space, &str),
        is_exhaustive: bool,
        visit: Visit<'a, '_>,
    ) -> ControlFlow<()> {
        let key = Some((space, self.symbols.get(name)));
        let mut search = Search { key, is_exhaustive, seen: Vec::new(), visit };
        match within {
            Within::Scope(env) => self
                .around(env)
                .try_for_each(|env| self.search_frame(env, false, true, &mut search)),
            Within::Exports(frame) => self.search_frame(self.end(frame), true, true, &mut search),
        }
    }

    fn search_frame<'a>(
        &'a self,
        env: Env,
        exports_only: bool,
        is_sure: bool,
        search: &mut Search<'a, '_>,
    ) -> ControlFlow<()> {
        let frame = self.get(env.frame);
        let mut named = frame.latest(search.key, None);
        let mut opens = frame.opens.iter().rev().copied().peekable();
        loop {
            let position = match (opens.next_if(|&open| Some(open) > named), named) {
                (Some(open), _) => open,
                (None, Some(position)) => {
                    named = frame.latest(search.key, named);
                    position
                }
                (None, None) => return Continue(()),
            };
            let slot = &frame.slots[position as usize];
            if position >= env.length || exports_only && !slot.exported {
                continue;
            }
            match slot.entry {
                Entry::Open(inner) => self.search_opened(inner, is_sure, search)?,
                Entry::Maybe(inner) => {
                    if self.search_opened(inner, false, search).is_break() && !search.is_exhaustive
                    {
                        return Break(());
                    }
                }
                Entry::MaybeFunctor(_) => {}
                _ => (search.visit)(&slot.entry, is_sure)?,
            }
        }
    }

    fn search_opened<'a>(
        &'a self,
        frame: FrameId,
        is_sure: bool,
        search: &mut Search<'a, '_>,
    ) -> ControlFlow<()> {
        // Only a module that itself includes others can be met very many times.
        if !self.get(frame).opens.is_empty() {
            if search.seen.contains(&frame) {
                return Continue(());
            }
            search.seen.push(frame);
        }
        self.search_frame(self.end(frame), true, is_sure, search)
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
