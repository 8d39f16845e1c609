//! What later phases rely on: each variable is bound once and used in its scope, and the type of
//! each node follows from those of its parts.

use std::collections::HashSet;

use catalyst_frontend::core::{
    Case, Expr, ExprKind, Origin, Pattern, PatternKind, Program, Statement, Type, TypeMap, VarId,
};
use catalyst_frontend::show_type;
use catalyst_syntax::Span;

/// The places where the program breaks an invariant.
pub fn violations(program: &Program) -> Vec<(Span, String)> {
    let mut checker = Checker {
        program,
        ever: HashSet::new(),
        visible: HashSet::new(),
        trail: vec![],
        found: vec![],
    };
    program.units.iter().for_each(|unit| checker.statements(&unit.statements));
    checker.found
}

struct Checker<'a> {
    program: &'a Program,
    ever: HashSet<VarId>,
    visible: HashSet<VarId>,
    /// The visible variables, in the order of their binding.
    trail: Vec<VarId>,
    found: Vec<(Span, String)>,
}

/// Whether two types are equal, but for unknown parts.
fn agree(a: &Type, b: &Type) -> bool {
    let all =
        |a: &[Type], b: &[Type]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b));
    match (a, b) {
        (Type::Unknown, _) | (_, Type::Unknown) => true,
        (Type::Con(x, xs), Type::Con(y, ys)) => x == y && all(xs, ys),
        (Type::Tuple(xs), Type::Tuple(ys)) => all(xs, ys),
        (Type::Arrow(x), Type::Arrow(y)) => agree(&x.0, &y.0) && agree(&x.1, &y.1),
        _ => a == b,
    }
}

impl Checker<'_> {
    fn same(&mut self, a: &Type, b: &Type, span: Span) {
        if !agree(a, b) {
            let [a, b] = [a, b].map(|ty| show_type(self.program, ty));
            self.found.push((span, format!("{a} is not {b}")));
        }
    }

    fn bind(&mut self, var: VarId, ty: &Type, span: Span) {
        self.same(&self.program.variable(var).ty, ty, span);
        if !self.ever.insert(var) {
            self.found.push((span, "bound twice".into()));
        }
        self.visible.insert(var);
        self.trail.push(var);
    }

    fn scoped(&mut self, check: impl FnOnce(&mut Self)) {
        let length = self.trail.len();
        check(self);
        for var in self.trail.split_off(length) {
            self.visible.remove(&var);
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(bindings) => {
                    bindings.iter().for_each(|it| self.check(&it.value, &it.pattern.ty));
                    bindings.iter().for_each(|it| self.pattern(&it.pattern));
                }
                Statement::Rec(group) => {
                    group.iter().for_each(|(var, value)| self.bind(*var, &value.ty, value.span));
                    group.iter().for_each(|(_, value)| self.expr(value));
                }
                Statement::Exception { .. } => {}
                Statement::Functor(body) => self.scoped(|checker| checker.statements(body)),
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let mut seen = HashSet::new();
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::Bind(var, _) if seen.insert(*var) => self.bind(*var, &part.ty, part.span),
            PatternKind::Construct(id, parts) => {
                let types = self.program.field_types(*id, &part.ty);
                assert_eq!(types.len(), parts.len());
                parts.iter().zip(types).for_each(|(it, ty)| self.same(&it.ty, &ty, it.span));
            }
            _ => {}
        });
    }

    fn cases(&mut self, cases: &[Case], result: &Type) {
        for case in cases {
            self.scoped(|checker| {
                checker.pattern(&case.pattern);
                case.guard.iter().for_each(|guard| checker.check(guard, &Type::bool()));
                checker.check(&case.body, result);
            });
        }
    }

    fn check(&mut self, expr: &Expr, ty: &Type) {
        self.same(&expr.ty, ty, expr.span);
        self.expr(expr);
    }

    fn variable(&mut self, var: VarId, ty: &Type, span: Span) {
        let variable = self.program.variable(var);
        if variable.origin == Origin::Bound && !self.visible.contains(&var) {
            self.found.push((span, format!("{} is out of scope", variable.name)));
        }
        let mut map = TypeMap::default();
        variable.ty.matches(ty, &mut map);
        map.retain(|var, _| variable.generic.contains(var));
        if !variable.ty.any(&mut |part| *part == Type::Unknown) {
            self.same(&variable.ty.substitute(&map), ty, span);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        let (ty, span) = (&expr.ty, expr.span);
        match &expr.kind {
            ExprKind::Var(var) => self.variable(*var, ty, span),
            ExprKind::Lambda { param, body, .. } => self.scoped(|checker| {
                let (from, to) = ty.as_arrow().unwrap_or((&Type::Unknown, &Type::Unknown));
                checker.bind(*param, from, span);
                checker.check(body, to);
            }),
            ExprKind::Apply { function, args } => {
                let called =
                    args.iter().rfold(ty.clone(), |to, arg| Type::arrow(arg.ty.clone(), to));
                self.check(function, &called);
                args.iter().for_each(|arg| self.expr(arg));
            }
            ExprKind::Construct(id, parts) => {
                let types = self.program.field_types(*id, ty);
                assert_eq!(types.len(), parts.len());
                parts.iter().zip(types).for_each(|(part, ty)| self.check(part, &ty));
            }
            ExprKind::Field { record, constructor, index } => {
                self.same(&self.program.field_types(*constructor, &record.ty)[*index], ty, span);
                self.expr(record);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.check(condition, &Type::bool());
                [then, otherwise].iter().for_each(|branch| self.check(branch, ty));
            }
            ExprKind::Match { scrutinee, cases, handlers } => {
                self.expr(scrutinee);
                cases.iter().for_each(|case| self.same(&case.pattern.ty, &scrutinee.ty, span));
                [cases, handlers].iter().for_each(|cases| self.cases(cases, ty));
            }
            ExprKind::Block { statements, result } => self.scoped(|checker| {
                checker.statements(statements);
                checker.check(result, ty);
            }),
            ExprKind::For { index, .. } => self.scoped(|checker| {
                checker.bind(*index, &Type::int(), span);
                expr.for_each_child(&mut |child| checker.expr(child));
            }),
            _ => expr.for_each_child(&mut |child| self.expr(child)),
        }
    }
}
