//! Makes nodes, and the forms that are derived from others.

use catalyst_syntax::Span;

use super::{MAX_NESTING, Parsed, Parser, too_deep};
use crate::ast::{Expr, ExprId, Field, Label, Operator, Part, Type, TypeId};
use crate::value::{Kind, Value};

impl Parser<'_> {
    /// A node that runs from `start` to the last token read.
    pub(super) fn expr(&mut self, start: Span, expr: Expr) -> Parsed<ExprId> {
        let id = ExprId(self.program.exprs.len() as u32);
        self.program.exprs.push((expr, self.since(start)));
        self.measure(id.into()).map(|()| id)
    }

    pub(super) fn make_type(&mut self, start: Span, ty: Type) -> Parsed<TypeId> {
        let id = TypeId(self.program.types.len() as u32);
        self.program.types.push((ty, self.since(start)));
        self.measure(id.into()).map(|()| id)
    }

    pub(super) fn label(&mut self, text: &str) -> Label {
        let label = self.program.labels.get(text).cloned().unwrap_or_else(|| text.into());
        self.program.labels.insert(label.clone());
        label
    }

    pub(super) fn add_plain_types(&mut self) -> Parsed<()> {
        let kinds = [Kind::Integer, Kind::Logical, Kind::Text, Kind::Collection].map(Type::Kind);
        for ty in kinds.into_iter().chain([Type::Any]) {
            let ty = self.make_type(self.peek().span, ty)?;
            self.program.plain_types.push(ty);
        }
        Ok(())
    }

    pub(super) fn operator(
        &mut self,
        start: Span,
        operator: Operator,
        operands: &[ExprId],
    ) -> Parsed<ExprId> {
        self.expr(start, Expr::Operator(operator, operands.to_vec()))
    }

    pub(super) fn logical(&mut self, start: Span, value: bool) -> Parsed<ExprId> {
        self.expr(start, Expr::Constant(Value::Logical(value)))
    }

    pub(super) fn not(&mut self, start: Span, operand: ExprId) -> Parsed<ExprId> {
        let (no, yes) = (self.logical(start, false)?, self.logical(start, true)?);
        self.expr(start, Expr::If(operand, no, yes))
    }

    /// `left || right` if `decisive` is true, and `left && right` if it is false.
    pub(super) fn connective(
        &mut self,
        start: Span,
        decisive: bool,
        left: ExprId,
        right: ExprId,
    ) -> Parsed<ExprId> {
        let right = self.operator(self.program.span(right), Operator::Logical, &[right])?;
        let settled = self.logical(start, decisive)?;
        let (yes, no) = if decisive { (settled, right) } else { (right, settled) };
        self.expr(start, Expr::If(left, yes, no))
    }

    /// The values of `base` that equal what `other` makes of them.
    fn equal_to(
        &mut self,
        start: Span,
        base: TypeId,
        other: impl FnOnce(&mut Self, ExprId) -> Parsed<ExprId>,
    ) -> Parsed<TypeId> {
        let var = self.fresh(None);
        let itself = self.expr(start, Expr::Var(var))?;
        let other = other(self, itself)?;
        let condition = self.operator(start, Operator::Equal, &[itself, other])?;
        let refined = self.make_type(start, Type::Refine(base, condition))?;
        self.make_type(start, Type::Bind(var, refined))
    }

    pub(super) fn singleton(&mut self, start: Span, only: ExprId) -> Parsed<TypeId> {
        let any = self.make_type(start, Type::Any)?;
        self.equal_to(start, any, |_, _| Ok(only))
    }

    /// The entities that have these fields and no others.
    pub(super) fn closed(&mut self, start: Span, fields: Vec<Field>) -> Parsed<TypeId> {
        let labels: Vec<Label> = fields.iter().map(|field| field.label.clone()).collect();
        let open = self.make_type(start, Type::Entity(fields))?;
        self.equal_to(start, open, |parser, itself| {
            let copy =
                |label: Label| Ok((label.clone(), parser.expr(start, Expr::Dot(itself, label))?));
            let copies = labels.into_iter().map(copy).collect::<Parsed<_>>()?;
            parser.expr(start, Expr::Entity(copies))
        })
    }

    pub(super) fn pair(&mut self, start: Span, first: TypeId, second: TypeId) -> Parsed<TypeId> {
        let fields = [("fst", first), ("snd", second)].map(|(label, ty)| Field {
            label: self.label(label),
            var: self.fresh(None),
            ty,
        });
        self.closed(start, fields.into())
    }

    pub(super) fn sum(&mut self, start: Span, left: TypeId, right: TypeId) -> Parsed<TypeId> {
        let mut cases = Vec::new();
        for (tag, ty) in [(true, left), (false, right)] {
            let tag = self.logical(start, tag)?;
            let tag = self.singleton(start, tag)?;
            cases.push(self.pair(start, tag, ty)?);
        }
        self.make_type(start, Type::Union(cases))
    }

    /// A type that the expression appears to have. It is only ever tried, never trusted.
    pub(super) fn guess(&mut self, expr: ExprId) -> Parsed<Option<TypeId>> {
        let ty = match self.program[expr].clone() {
            Expr::Var(var) => return Ok(self.guesses[var.0 as usize]),
            Expr::Ascribe(_, ty) => return Ok(Some(ty)),
            Expr::Constant(Value::Null) => return Ok(None),
            Expr::Constant(value) => Type::Kind(value.kind()),
            Expr::Operator(operator, _) => Type::Kind(operator.result()),
            Expr::Collection(_) | Expr::Query(_) => Type::Kind(Kind::Collection),
            Expr::Entity(values) => {
                let mut fields = Vec::new();
                for (label, value) in values {
                    let any = self.make_type(self.program.span(value), Type::Any)?;
                    fields.push(Field {
                        label,
                        var: self.fresh(None),
                        ty: self.guess(value)?.unwrap_or(any),
                    });
                }
                Type::Entity(fields)
            }
            _ => return Ok(None),
        };
        self.make_type(self.program.span(expr), ty).map(Some)
    }

    fn measure(&mut self, part: Part) -> Parsed<()> {
        let height = self.program.children(part).iter().map(|child| self.heights[child] + 1).max();
        self.heights.insert(part, height.unwrap_or(0));
        if height > Some(MAX_NESTING) { Err(too_deep(self.program.span(part))) } else { Ok(()) }
    }
}
