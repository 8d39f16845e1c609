//! Records. Each set of labels is one record type, with a parameter for each field. The labels
//! 1 to n make a tuple.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::identifiers::{gathered, only_case};
use crate::core::{
    self, Binding, ConstructorId, Expr, ExprKind, Pattern, PatternKind, Program, Statement, Type,
    TypeKind,
};
use crate::env::{Entry, Space};
use crate::typer::expressions::preceded;
use crate::typer::patterns::Binder;
use crate::typer::{Typed, Typer, any_pattern, node};
use crate::types::{Meaning, Node, Passing, Record, RecordField, Shape, Ty, TyconId};

/// A record type, or a tuple type seen as one.
struct Row {
    /// `None` for a tuple.
    constructor: Option<ConstructorId>,
    fields: Vec<(String, Ty)>,
}

impl Typer<'_> {
    pub(in crate::typer) fn labelled_type(&mut self, fields: &[(ast::Name, ast::Type)]) -> Ty {
        let fields = fields.iter().map(|(label, ty)| (label.text.clone(), self.written_type(ty)));
        let fields = fields.collect();
        self.row_type(fields)
    }

    /// The fields that a constructor has if its one argument is a record.
    pub(in crate::typer) fn fields_of_argument(&self, args: &[Ty]) -> Option<Vec<core::Field>> {
        let [argument] = args else { return None };
        let row = self.row(*argument).filter(|row| self.is_sml() && row.constructor.is_some())?;
        let field = |(label, ty): (String, Ty)| core::Field {
            name: Some(label.into()),
            ty: ty.placeholder(),
            mutable: false,
        };
        Some(row.fields.into_iter().map(field).collect())
    }

    /// The fields run in the order written, and are stored in the order of their labels.
    pub(in crate::typer) fn labelled(
        &mut self,
        fields: &[(ast::Name, ast::Expr)],
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let types = self.expect_row(fields, "expression", expected, span)?;
        let in_order = fields.is_sorted_by_key(|(label, _)| rank(&label.text));
        let (mut statements, mut parts) = (Vec::new(), Vec::new());
        for ((label, value), ty) in fields.iter().zip(types) {
            let mut value = self.check(value, ty)?;
            if !in_order && !matches!(value.kind, ExprKind::Var(_) | ExprKind::Literal(_)) {
                let (pattern, name) = self.temporary(ty, value.span);
                let value = std::mem::replace(&mut value, name);
                statements.push(Statement::Let(vec![Binding { pattern, value }]));
            }
            parts.push((rank(&label.text), value));
        }
        parts.sort_by_key(|(rank, _)| *rank);
        let constructor = self.row(expected).and_then(|row| row.constructor);
        let record = gathered(constructor, parts.into_iter().map(|(_, value)| value).collect());
        Ok(preceded(statements, node(record, expected, span)).kind)
    }

    pub(in crate::typer) fn labelled_pattern(
        &mut self,
        (fields, open): (&[(ast::Name, ast::Pattern)], bool),
        expected: Ty,
        span: Span,
        binder: &mut Binder,
    ) -> Typed<PatternKind> {
        if !open {
            self.expect_row(fields, "pattern", expected, span)?;
        }
        let mut parts = Vec::new();
        for (label, pattern) in fields {
            let ty = self.field_of(expected, label)?;
            parts.push((label, self.pattern(pattern, ty, binder)?));
        }
        Ok(self.partial_pattern(parts, expected, span))
    }

    /// `#label` as a function.
    pub(in crate::typer) fn selector(
        &mut self,
        label: &ast::Name,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let (from, to) = self.split_arrow(Passing::Positional, expected, span)?;
        let param = self.new_variable("_", span, from);
        let body = self.selection(label, node(ExprKind::Var(param), from, span), span)?;
        self.expect(Ty::of(&body.ty), to, span)?;
        Ok(self.lambda(param, Passing::Positional, body))
    }

    /// `#label record`
    pub(super) fn selection(&mut self, label: &ast::Name, record: Expr, span: Span) -> Typed<Expr> {
        let whole = Ty::of(&record.ty);
        let ty = self.field_of(whole, label)?;
        if let Some(Row { constructor: Some(constructor), fields }) = self.row(whole)
            && let Some(index) = fields.iter().position(|(it, _)| *it == label.text)
        {
            return Ok(node(
                ExprKind::Field { record: Box::new(record), constructor, index },
                ty,
                span,
            ));
        }
        let (part, value) = self.temporary(ty, span);
        let kind = self.partial_pattern(vec![(label, part)], whole, label.span);
        let pattern = Pattern { kind, ty: whole.placeholder(), span: label.span };
        Ok(node(only_case(record, pattern, value), ty, span))
    }

    /// The type of a field. If that of the record is not yet known, the two are tied later.
    pub(super) fn field_of(&mut self, record: Ty, label: &ast::Name) -> Typed<Ty> {
        if self.store.is_variable(record) {
            let field = self.store.fresh();
            self.cx.sml.fields.push((record, label.clone(), field));
            return Ok(field);
        }
        let fields = self.row(record).into_iter().flat_map(|row| row.fields);
        fields.into_iter().find(|(it, _)| *it == label.text).map(|(_, ty)| ty).ok_or_else(|| {
            let [ty] = self.show([record]);
            self.error(label.span, format!("the type `{ty}` has no field `{}`", label.text))
        })
    }

    /// A pattern for some of the fields. If the others are not yet known, it is left as an array
    /// pattern, which SML does not have, for [`complete_pattern`].
    fn partial_pattern(
        &mut self,
        mut parts: Vec<(&ast::Name, Pattern)>,
        record: Ty,
        span: Span,
    ) -> PatternKind {
        let Some(row) = self.row(record) else {
            let (labels, parts) =
                parts.into_iter().map(|(it, part)| (it.text.clone(), part)).unzip();
            self.pending.labels.insert(span, labels);
            return PatternKind::Array(parts);
        };
        let all = row.fields.iter().map(|(label, ty)| {
            let written = parts.iter().position(|(it, _)| it.text == *label);
            written.map_or_else(|| any_pattern(*ty, span), |index| parts.swap_remove(index).1)
        });
        match row.constructor {
            Some(id) => PatternKind::Construct(id, all.collect()),
            None => PatternKind::Tuple(all.collect()),
        }
    }

    /// Makes `expected` the record type with just these labels, and returns the type of each.
    fn expect_row<T>(
        &mut self,
        fields: &[(ast::Name, T)],
        what: &str,
        expected: Ty,
        span: Span,
    ) -> Typed<Vec<Ty>> {
        let types: Vec<Ty> = fields.iter().map(|_| self.store.fresh()).collect();
        let ty =
            self.row_type(fields.iter().map(|it| it.0.text.clone()).zip(types.clone()).collect());
        self.expect_of(what, ty, expected, span).map(|()| types)
    }

    fn row(&self, ty: Ty) -> Option<Row> {
        let (constructor, labels, parts): (_, Vec<String>, _) = match self.store.node(ty) {
            Node::Tuple(parts) => (
                None,
                (1..=self.store.parts(parts).len()).map(|it| it.to_string()).collect(),
                parts,
            ),
            Node::Con(tycon, parts) if self.store.tycon(tycon).name.starts_with('{') => {
                let record = self.store.record(tycon)?;
                let labels =
                    record.fields.iter().map(|it| self.frames.symbols.text(it.name).to_string());
                (record.constructor, labels.collect(), parts)
            }
            _ => return None,
        };
        let fields = labels.into_iter().zip(self.store.parts(parts).iter().copied()).collect();
        Some(Row { constructor, fields })
    }

    fn row_type(&mut self, mut fields: Vec<(String, Ty)>) -> Ty {
        fields.sort_by(|(a, _), (b, _)| rank(a).cmp(&rank(b)));
        let (labels, types): (Vec<String>, Vec<Ty>) = fields.into_iter().unzip();
        if labels.len() != 1 && labels.iter().zip(1..).all(|(label, n)| *label == format!("{n}")) {
            return self.store.tuple(&types);
        }
        let known = self.session.sml.records.get(&labels).copied();
        let tycon = known.unwrap_or_else(|| self.restoring(|typer| typer.declare_record(labels)));
        self.store.con(tycon, &types)
    }

    /// The type is named for its labels, as `{a, b}`, and belongs to no module.
    fn declare_record(&mut self, labels: Vec<String>) -> TyconId {
        self.cx.here = Default::default();
        let (name, span) = (format!("{{{}}}", labels.join(", ")), Span::default());
        let params: Arc<[Ty]> = labels.iter().map(|_| self.store.generic()).collect();
        let field = |(label, &ty): (&String, _)| RecordField {
            name: self.symbol(label),
            ty,
            mutable: false,
        };
        let fields: Vec<_> = labels.iter().zip(params.iter()).map(field).collect();
        let id = self.new_type(&name, span, &params, TypeKind::Data(Vec::new()));
        let constructor = self.new_constructor(&name, span, id, self.core_fields(&fields));
        self.program.constructors[constructor.0 as usize].is_record = true;
        let (tycon, function) = self.new_tycon(&name, params, Meaning::Own(id));
        let (_, frame) = self.sml_frames();
        for (index, field) in fields.iter().enumerate() {
            self.frames.push(
                frame,
                Some((Space::Field, field.name)),
                Entry::Field(tycon, index),
                0,
                true,
            );
        }
        let record = Record { constructor: Some(constructor), ty: function.body, fields };
        self.store.tycon_mut(tycon).shape = Shape::Record(Arc::new(record));
        self.session.sml.records.insert(labels, tycon);
        tycon
    }
}

/// Gives a pattern that was left with only the fields `labels` the others that its type has.
pub(in crate::typer) fn complete_pattern(
    program: &Program,
    pattern: &mut Pattern,
    labels: &[String],
) {
    let PatternKind::Array(written) = &mut pattern.kind else { return };
    let (mut written, span) = (std::mem::take(written), pattern.span);
    let mut part = |label: &str, ty: Type| {
        let any = Pattern { kind: PatternKind::Any, ty, span };
        match labels.iter().position(|it| it == label) {
            Some(index) => std::mem::replace(&mut written[index], any),
            None => any,
        }
    };
    pattern.kind = match (&pattern.ty, program.constructors_of(&pattern.ty)) {
        (Type::Tuple(types), _) => PatternKind::Tuple(
            types.iter().zip(1..).map(|(ty, n)| part(&format!("{n}"), ty.clone())).collect(),
        ),
        (ty, &[id]) => {
            let fields = program.constructor(id).fields.iter().zip(program.field_types(id, ty));
            let parts =
                fields.map(|(field, ty)| part(field.name.as_deref().unwrap_or_default(), ty));
            PatternKind::Construct(id, parts.collect())
        }
        // The type is too large to be known, and so is what the pattern matches.
        _ => PatternKind::Array(written),
    };
}

/// Numbers come first, in their own order.
fn rank(label: &str) -> (usize, &str) {
    (label.parse().unwrap_or(usize::MAX), label)
}
