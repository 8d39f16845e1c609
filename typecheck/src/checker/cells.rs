//! Mutable fields. One is tracked only while every read and write of it is in sight and in order.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use catalyst_frontend::core::{ConstructorId, Expr, Type};
use catalyst_specs::logic::{Term, TermKind};
use catalyst_syntax::Span;
use rustc_hash::FxHashSet;

use super::Checker;
use super::value::{Record, Slot, Value};
use crate::exact::is_extensible;

pub(super) type CellId = usize;

/// See [`super::value::Env::site`].
pub(super) type Site = (*const Expr, Option<Span>);

pub(super) struct Cell {
    site: Site,
    ty: Type,
    pub name: Arc<str>,
}

/// Where earlier runs found that the best case does not hold.
#[derive(Default)]
pub(super) struct Findings {
    /// Records that escape.
    untracked: FxHashSet<Site>,
    /// Loops and recursive functions, each with a record that it writes.
    written: FxHashSet<(Site, Site)>,
    /// Recursive functions, each with a parameter that a recursive call changes.
    pub changing: FxHashSet<(Site, usize)>,
    /// Recursive groups that may be called again after the first call has returned.
    pub escaping: FxHashSet<Site>,
}

impl Findings {
    pub fn count(&self) -> usize {
        self.untracked.len() + self.written.len() + self.changing.len() + self.escaping.len()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn construct(
        &mut self,
        id: ConstructorId,
        args: &[Value<'a>],
        ty: Type,
        site: Site,
    ) -> Value<'a> {
        let args: Vec<Term> = args.iter().map(|arg| self.reify(arg)).collect();
        let constructor = self.program.constructor(id);
        if is_extensible(self.program, constructor.owner) || !ty.is(constructor.owner) {
            let value = self.fresh(&constructor.name, &ty);
            self.exceptions.insert(value.clone(), (id, args));
            return Value::Term(value);
        }
        if constructor.fields.iter().all(|field| !field.mutable) {
            return Value::Term(Term::new(TermKind::Construct(id, args), ty));
        }
        if self.setting.global_depth > 0 || self.findings.untracked.contains(&site) {
            let record = self.fresh(&constructor.name, &ty);
            let fixed =
                args.iter().enumerate().filter(|(index, _)| !constructor.fields[*index].mutable);
            let known = fixed.map(|(index, arg)| field(&record, id, index, &arg.ty).equals(arg));
            self.assume(Term::all(known.chain([record.built_by(id)])));
            return Value::Term(record);
        }
        let slots = constructor.fields.iter().zip(args).map(|(field, content)| {
            if !field.mutable {
                return Slot::Fixed(content);
            }
            let name = field.name.clone().unwrap_or_else(|| constructor.name.clone());
            self.cells.push(Cell { site, ty: content.ty.clone(), name });
            Rc::make_mut(&mut self.path.store).insert(self.cells.len() - 1, content);
            Slot::Mutable(self.cells.len() - 1)
        });
        Value::Record(Rc::new(Record { constructor: id, ty, site, fields: slots.collect() }))
    }

    pub(super) fn read_field(
        &mut self,
        record: &Value<'a>,
        id: ConstructorId,
        index: usize,
        ty: &Type,
    ) -> Term {
        let constructor = self.program.constructor(id);
        let declared = &constructor.fields[index];
        let known = match record {
            Value::Record(record) if record.constructor == id => match &record.fields[index] {
                Slot::Fixed(content) => Some(content.clone()),
                Slot::Mutable(cell) => self.access(*cell, false),
            },
            Value::Term(term) if !declared.mutable && self.is_data(&term.ty, id) => {
                Some(field(term, id, index, ty))
            }
            _ => None,
        };
        known.unwrap_or_else(|| self.fresh(declared.name.as_deref().unwrap_or("field"), ty))
    }

    pub(super) fn write_field(&mut self, record: &Value<'a>, index: usize, value: &Value<'a>) {
        let content = self.reify(value);
        if let Value::Record(record) = record
            && let Some(Slot::Mutable(cell)) = record.fields.get(index)
        {
            let content = self.shortened(content, &self.cells[*cell].name.clone());
            self.access(*cell, true);
            Rc::make_mut(&mut self.path.store).insert(*cell, content);
        }
    }

    /// Whether the logic can take values of the type apart with this constructor.
    pub(super) fn is_data(&self, ty: &Type, id: ConstructorId) -> bool {
        let owner = self.program.constructor(id).owner;
        ty.is(owner) && !is_extensible(self.program, owner)
    }

    /// Logs a use of the cell, and gives its content.
    pub(super) fn access(&mut self, cell: CellId, is_write: bool) -> Option<Term> {
        self.accesses.push((cell, is_write));
        let content = self.path.store.get(&cell).filter(|_| cell >= self.setting.barrier).cloned();
        if content.is_none() {
            self.untrack_cell(cell);
        }
        content
    }

    pub(super) fn untrack_cell(&mut self, cell: CellId) {
        self.untrack(self.cells[cell].site);
    }

    pub(super) fn untrack(&mut self, site: Site) {
        self.findings.untracked.insert(site);
    }

    /// Gives up on the cells that the accesses from `own` on share with those from `first` to `own`,
    /// if either writes.
    pub(super) fn untrack_races(&mut self, first: usize, own: usize) {
        let (earlier, later) = self.accesses[first..].split_at(own - first);
        if earlier.is_empty() || later.is_empty() {
            return;
        }
        let earlier: FxHashSet<&(CellId, bool)> = earlier.iter().collect();
        for &(cell, is_write) in later {
            if earlier.contains(&(cell, true)) || is_write && earlier.contains(&(cell, false)) {
                self.findings.untracked.insert(self.cells[cell].site);
            }
        }
    }

    /// The live cells that have been written since the log had this length.
    pub(super) fn written_since(&self, mark: usize, path: &super::path::Path) -> BTreeSet<CellId> {
        let writes = self.accesses[mark..].iter().filter(|(_, is_write)| *is_write);
        writes.map(|(cell, _)| *cell).filter(|cell| path.store.contains_key(cell)).collect()
    }

    /// The live cells that a loop or a recursive function is known to write.
    pub(super) fn carried_by(&self, site: Site) -> Vec<CellId> {
        let cells = self.path.store.keys().copied();
        cells
            .filter(|cell| self.findings.written.contains(&(site, self.cells[*cell].site)))
            .collect()
    }

    /// Notes for the next run which of the live cells the code at `site` has just written.
    pub(super) fn note_writes(&mut self, site: Site, mark: usize) {
        for cell in self.written_since(mark, &self.path) {
            self.findings.written.insert((site, self.cells[cell].site));
        }
    }

    /// The contents of cells that the code about to run may write.
    pub(super) fn contents(&mut self, cells: &[CellId]) -> Vec<Term> {
        cells
            .iter()
            .map(|cell| self.access(*cell, true).unwrap_or_else(|| self.fresh_content(*cell)))
            .collect()
    }

    /// Forgets what the cells hold, and gives their new contents.
    pub(super) fn forget(&mut self, cells: impl IntoIterator<Item = CellId>) -> Vec<Term> {
        let contents = cells.into_iter().map(|cell| {
            let content = self.fresh_content(cell);
            Rc::make_mut(&mut self.path.store).insert(cell, content.clone());
            content
        });
        contents.collect()
    }

    pub(super) fn fresh_content(&mut self, cell: CellId) -> Term {
        let Cell { name, ty, .. } = &self.cells[cell];
        let (name, ty) = (name.clone(), ty.clone());
        self.fresh(&name, &ty)
    }
}

fn field(record: &Term, id: ConstructorId, index: usize, ty: &Type) -> Term {
    match &*record.kind {
        TermKind::Construct(built, args) if *built == id => args[index].clone(),
        _ => Term::new(TermKind::Field(record.clone(), id, index), ty.clone()),
    }
}
