//! In `| Error _ as e -> e`, OCaml lets `e` have any type that `Error _` could have. In the core a
//! pattern's variable has one type, so a use at another type builds the value again.

use catalyst_syntax::Span;

use super::Typer;
use crate::core::{
    Case, ConstructorId, Expr, ExprKind, Pattern, PatternKind, Program, Type, VarId, Variable,
};
use crate::types::{CaseKind, Shape, Ty};

impl Typer<'_> {
    /// The type of `x` in `pattern as x`, ready to be generalised.
    pub(super) fn alias_type(&mut self, pattern: &Pattern) -> Ty {
        let ty = self.deeper(|typer| typer.widest_type(pattern));
        if self.store.has_deeper_variable(ty) { ty } else { Ty::of(&pattern.ty) }
    }

    fn widest_type(&mut self, pattern: &Pattern) -> Ty {
        let own = Ty::of(&pattern.ty);
        let (ty, parts, types) = match &pattern.kind {
            PatternKind::Bind(_, inner) => return self.widest_type(inner),
            PatternKind::Tuple(parts) => {
                let types: Vec<Ty> = parts.iter().map(|part| self.widest_type(part)).collect();
                return self.store.tuple(&types);
            }
            PatternKind::Or(parts) => {
                let ty = self.store.fresh();
                (ty, parts, vec![ty; parts.len()])
            }
            PatternKind::Construct(id, parts) => {
                let tycon = self.store.head(own).map(|id| self.store.tycon(id));
                let Some(Shape::Variant(cases)) =
                    tycon.filter(|it| !it.params.is_empty()).map(|it| &it.shape)
                else {
                    // OCaml widens a record too, by the fields that are written.
                    self.store.doubt |= tycon.is_some_and(|it| !it.params.is_empty())
                        && parts.iter().any(|part| self.alias_type(part) != Ty::of(&part.ty));
                    return own;
                };
                let is_it = |&case: &_| self.store.case(case).kind == CaseKind::Plain(*id);
                let Some(case) = cases.iter().copied().find(is_it) else { return own };
                if self.store.case(case).args.clone().iter().any(|&it| self.store.has_unknown(it)) {
                    return own;
                }
                let (ty, args) = self.instantiate_case(case);
                (ty, parts, args)
            }
            _ => return own,
        };
        for (part, wanted) in parts.iter().zip(types) {
            let actual = self.widest_type(part);
            if !self.store.unify(actual, wanted) {
                return own;
            }
        }
        ty
    }
}

/// `value`, a variable that matches one of `shapes`, as a value of type `target`.
pub(super) fn retyped(
    program: &mut Program,
    value: Expr,
    shapes: &[&Pattern],
    target: &Type,
) -> Expr {
    let ExprKind::Var(var) = value.kind else { return value };
    let (mut ways, span) = (Vec::new(), value.span);
    if value.ty == *target || !shapes.iter().all(|shape| add_ways(shape, &mut ways)) {
        return Expr { ty: target.clone(), ..value };
    }
    let mut cases = Vec::new();
    for (constructor, rows) in ways {
        let parts_of = |ty: &Type| match (constructor, ty) {
            (Some(id), _) => program.field_types(id, ty),
            (None, Type::Tuple(parts)) => parts.to_vec(),
            (None, _) => vec![Type::Unknown; rows[0].len()],
        };
        let (sources, targets) = (parts_of(&value.ty), parts_of(target));
        let (mut patterns, mut parts) = (Vec::new(), Vec::new());
        for (index, (source, target)) in sources.into_iter().zip(&targets).enumerate() {
            let (pattern, part) = part_variable(program, var, source, span);
            let column: Vec<_> = rows.iter().filter_map(|row| row.get(index)).collect();
            patterns.push(pattern);
            parts.push(retyped(program, part, &column, target));
        }
        let (pattern, built) = match constructor {
            Some(id) => (PatternKind::Construct(id, patterns), ExprKind::Construct(id, parts)),
            None => (PatternKind::Tuple(patterns), ExprKind::Tuple(parts)),
        };
        let pattern = Pattern { kind: pattern, ty: value.ty.clone(), span };
        cases.push(Case {
            pattern,
            guard: None,
            body: Expr { kind: built, ty: target.clone(), span },
        });
    }
    let kind = match &cases[..] {
        [Case { body: Expr { kind: kind @ ExprKind::Construct(_, parts), .. }, .. }]
            if parts.is_empty() =>
        {
            kind.clone()
        }
        _ => ExprKind::Match { scrutinee: Box::new(value), cases, handlers: Vec::new() },
    };
    Expr { kind, ty: target.clone(), span }
}

/// For each constructor, or `None` for a tuple, the rows of patterns that its parts may match.
type Ways<'a> = Vec<(Option<ConstructorId>, Vec<&'a [Pattern]>)>;

/// Says whether the pattern names the constructor of whatever it matches.
fn add_ways<'a>(pattern: &'a Pattern, ways: &mut Ways<'a>) -> bool {
    let (constructor, row) = match &pattern.kind {
        PatternKind::Bind(_, inner) => return add_ways(inner, ways),
        PatternKind::Or(parts) => return parts.iter().all(|part| add_ways(part, ways)),
        PatternKind::Construct(id, parts) => (Some(*id), &parts[..]),
        PatternKind::Tuple(parts) => (None, &parts[..]),
        _ => return false,
    };
    match ways.iter_mut().find(|(known, _)| *known == constructor) {
        Some((_, rows)) => rows.push(row),
        None => ways.push((constructor, vec![row])),
    }
    true
}

fn part_variable(program: &mut Program, whole: VarId, ty: Type, span: Span) -> (Pattern, Expr) {
    let var = VarId(program.variables.len() as u32);
    let like = program.variable(whole).clone();
    program.variables.push(Variable { name: "_".into(), ty: ty.clone(), copy_of: None, ..like });
    let any = Box::new(Pattern { kind: PatternKind::Any, ty: ty.clone(), span });
    let pattern = Pattern { kind: PatternKind::Bind(var, any), ty: ty.clone(), span };
    (pattern, Expr { kind: ExprKind::Var(var), ty, span })
}
