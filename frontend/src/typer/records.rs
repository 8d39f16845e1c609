//! Records: which type a field belongs to, and building, reading and updating.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::expressions::preceded;
use super::{Failure, Typed, Typer, node};
use crate::core::{Binding, ConstructorId, Expr, ExprKind, Statement};
use crate::env::{Entry, Space};
use crate::types::{Record, Ty, TyconId};

/// A record type at a fresh instance.
pub(super) struct Instance {
    pub constructor: ConstructorId,
    pub ty: Ty,
    /// The declared type, and where each written field is in it.
    pub record: Arc<Record>,
    pub positions: Vec<usize>,
    /// The arguments of `ty`.
    types: Vec<Ty>,
}

impl Typer<'_> {
    pub(super) fn record(
        &mut self,
        base: Option<&ast::Expr>,
        fields: &[(ast::Path, ast::Expr)],
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let base = base.map(|base| self.infer(base)).transpose()?;
        let base_type = base.as_ref().map(|base| Ty::of(&base.ty));
        let known = base_type.filter(|_| self.store.is_variable(expected)).unwrap_or(expected);
        let paths: Vec<_> = fields.iter().map(|(path, _)| path).collect();
        let instance = self.choose_record(&paths, known, base.is_none(), span)?;
        self.expect(instance.ty, expected, span)?;
        let mut values: Vec<Option<Expr>> = vec![None; instance.record.fields.len()];
        let statements = match base {
            Some(base) => self.keep_fields(base, &instance, &mut values)?,
            None => Vec::new(),
        };
        for ((_, value), &index) in fields.iter().zip(&instance.positions) {
            let ty = self.field_type(&instance, index);
            values[index] = Some(self.argument(value, ty)?);
        }
        if let Some(index) = values.iter().position(Option::is_none) {
            let name = self.frames.symbols.text(instance.record.fields[index].name);
            return Err(self.error(span, format!("this record lacks the field `{name}`")));
        }
        let kind =
            ExprKind::Construct(instance.constructor, values.into_iter().flatten().collect());
        Ok(preceded(statements, node(kind, expected, span)).kind)
    }

    /// `record.path`, or with a value `record.path <- value`.
    pub(super) fn field(
        &mut self,
        record: &ast::Expr,
        path: &ast::Path,
        value: Option<&ast::Expr>,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let record = Box::new(self.infer(record)?);
        let instance = self.choose_record(&[path], Ty::of(&record.ty), false, span)?;
        self.expect(Ty::of(&record.ty), instance.ty, record.span)?;
        let (constructor, index) = (instance.constructor, instance.positions[0]);
        let ty = self.field_type(&instance, index);
        let Some(value) = value else {
            return self.expect(ty, expected, span).map(|()| ExprKind::Field {
                record,
                constructor,
                index,
            });
        };
        if !instance.record.fields[index].mutable {
            return Err(self.error(span, format!("the field `{path}` is not mutable")));
        }
        let value = Box::new(self.argument(value, ty)?);
        self.expect(Ty::UNIT, expected, span)?;
        Ok(ExprKind::Assign { record, constructor, index, value })
    }

    /// The record type that has these fields: `known` if it is one, or else the latest that has
    /// them all. With `is_complete`, one that has no others comes first.
    pub(super) fn choose_record(
        &mut self,
        paths: &[&ast::Path],
        known: Ty,
        is_complete: bool,
        span: Span,
    ) -> Typed<Instance> {
        let unknown = || Failure::unsupported("a record whose type was not found", span);
        let tycon = match self.store.head(known).filter(|&id| self.store.record(id).is_some()) {
            Some(tycon) => tycon,
            None => {
                let qualified = paths.iter().find(|path| !path.modules.is_empty());
                let first = qualified.or(paths.first()).ok_or_else(unknown)?;
                self.record_in_scope(first, paths, known, is_complete)?
            }
        };
        let record = self.store.record(tycon).cloned();
        let Some((constructor, record)) = record.and_then(|it| Some((it.constructor?, it))) else {
            return Err(unknown());
        };
        let positions = paths.iter().map(|path| match self.position(&record, path) {
            Some(position) => Ok(position),
            None => Err(self.missing_part("field", path, record.ty)),
        });
        let positions = positions.collect::<Typed<_>>()?;
        Ok(self.instantiate_record(constructor, record, positions))
    }

    /// A field of unknown type gives rise to doubt only where it is used.
    pub(super) fn field_type(&mut self, instance: &Instance, index: usize) -> Ty {
        let params = self.record_parameters(&instance.record);
        self.store.specialize(instance.record.fields[index].ty, &params, &instance.types)
    }

    /// The type of a field that the text does not mention.
    pub(super) fn unused_field_type(&mut self, instance: &Instance, index: usize) -> Ty {
        let doubt = self.store.doubt;
        let ty = self.field_type(instance, index);
        self.store.doubt = doubt;
        ty
    }

    fn record_parameters(&self, record: &Record) -> Arc<[Ty]> {
        self.store.head(record.ty).map(|id| self.store.tycon(id).params.clone()).unwrap_or_default()
    }

    fn instantiate_record(
        &mut self,
        constructor: ConstructorId,
        record: Arc<Record>,
        positions: Vec<usize>,
    ) -> Instance {
        let params = self.record_parameters(&record);
        let types: Vec<Ty> = params.iter().map(|&param| self.store.instantiate(param)).collect();
        let ty = self.store.specialize(record.ty, &params, &types);
        Instance { constructor, ty, record, positions, types }
    }

    fn position(&self, record: &Record, path: &ast::Path) -> Option<usize> {
        let name = self.frames.symbols.get(&path.name);
        record.fields.iter().position(|field| field.name == name)
    }

    fn record_in_scope(
        &mut self,
        first: &ast::Path,
        paths: &[&ast::Path],
        known: Ty,
        is_complete: bool,
    ) -> Typed<TyconId> {
        let Ok(within) = self.within(&first.modules, first.span) else {
            return Err(unknown_field(first));
        };
        let owner = |entry: &Entry| if let Entry::Field(id, _) = entry { Some(*id) } else { None };
        let fits = |entry: &Entry, exactly: bool| {
            owner(entry).and_then(|id| self.store.record(id)).is_none_or(|record| {
                paths.iter().all(|path| self.position(record, path).is_some())
                    && (!exactly || record.fields.len() == paths.len())
            })
        };
        let find = |accept: &dyn Fn(&Entry) -> bool| {
            self.frames.find_if(within, Space::Field, &first.name, &mut |it| accept(it))
        };
        let found = Some(find(&|it| fits(it, is_complete))).filter(|it| it.entry.is_some());
        let found = found.unwrap_or_else(|| find(&|_| true));
        let tycon = match found.entry {
            Some(Entry::Field(tycon, _)) if !found.veiled && !self.may_be_foreign(first, known) => {
                *tycon
            }
            None if !found.open_ended => return Err(self.missing_part("field", first, known)),
            _ => return Err(unknown_field(first)),
        };
        let is_rival = |it: &Entry| owner(it) != Some(tycon) && fits(it, is_complete);
        if self.frames.may_have(within, Space::Field, &first.name, is_rival) {
            self.note_ambiguity(first, known)?;
        }
        Ok(tycon)
    }

    /// For `{ base with .. }`: reads the fields that are not written. The others may change type.
    fn keep_fields(
        &mut self,
        base: Expr,
        new: &Instance,
        values: &mut [Option<Expr>],
    ) -> Typed<Vec<Statement>> {
        let (constructor, span) = (new.constructor, base.span);
        let old = self.instantiate_record(constructor, new.record.clone(), Vec::new());
        self.expect(Ty::of(&base.ty), old.ty, span)?;
        let (statements, name) = if matches!(base.kind, ExprKind::Var(_)) {
            (Vec::new(), base)
        } else {
            let (pattern, name) = self.temporary(old.ty, span);
            (vec![Statement::Let(vec![Binding { pattern, value: base }])], name)
        };
        for index in (0..values.len()).filter(|index| !new.positions.contains(index)) {
            let (kept, wanted) =
                (self.unused_field_type(&old, index), self.unused_field_type(new, index));
            self.expect(kept, wanted, span)?;
            let record = Box::new(name.clone());
            values[index] = Some(node(ExprKind::Field { record, constructor, index }, kept, span));
        }
        Ok(statements)
    }
}

fn unknown_field(path: &ast::Path) -> Box<Failure> {
    Failure::unsupported(format!("the unknown record field `{path}`"), path.span)
}
