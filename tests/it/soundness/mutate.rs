//! Small changes to a program that mostly keep its types.

use catalyst_frontend::core::{Expr, ExprKind, PatternKind, Program, Role, TypeId, VarId};
use catalyst_syntax::Span;

/// The members of a group replace each other.
const GROUPS: [&[&str]; 6] = [
    &["<", "<=", ">", ">=", "=", "<>", "==", "!="],
    &["+", "-", "*", "/", "mod"],
    &["fst", "snd"],
    &["max", "min"],
    &["incr", "decr"],
    &["List.exists", "List.for_all"],
];

/// A place in `text`, which is the source of the checked unit, and what can stand there instead.
pub fn mutations(program: &Program, text: &str) -> Vec<(Span, String)> {
    let mut found = Vec::new();
    let unit = program.units.iter().find(|unit| unit.role == Role::Checked).unwrap();
    for statement in &unit.statements {
        statement.for_each_value(&mut |definition| {
            let mut bound = Vec::new();
            definition.walk(&mut |expr| {
                bound.extend(binders(expr));
                let written = replacements(program, text, expr, &bound);
                found.extend(written.into_iter().map(|new| (expr.span, new)));
            });
        });
    }
    found.retain(|(span, new)| text[span.range()] != *new);
    found
}

fn replacements(program: &Program, text: &str, expr: &Expr, bound: &[VarId]) -> Vec<String> {
    let old = &text[expr.span.range()];
    let mut found = Vec::new();
    match &expr.kind {
        ExprKind::Var(var) if bound.contains(var) && *program.variable(*var).name == *old => {
            let others = bound.iter().map(|other| program.variable(*other));
            let alike = others.filter(|it| it.ty == expr.ty && it.span.end < expr.span.start);
            found.extend(alike.map(|it| it.name.to_string()).filter(|name| name != "_"));
        }
        ExprKind::Var(_) => {
            let group = GROUPS.iter().filter(|group| group.contains(&old));
            found.extend(group.flat_map(|group| group.iter().map(|new| new.to_string())));
        }
        ExprKind::Literal(_) if old.parse::<u32>().is_ok() => {
            found.extend(["+", "-"].map(|sign| format!("({old} {sign} 1)")));
        }
        // A part of the same type can stand for the whole.
        ExprKind::Apply { .. } | ExprKind::Construct(..) | ExprKind::If { .. } => {
            expr.for_each_child(&mut |part| {
                let is_written = part.span != expr.span && expr.span.contains(part.span);
                if is_written && part.ty == expr.ty {
                    found.push(format!("({})", &text[part.span.range()]));
                }
            });
            found.extend(expr.ty.is(TypeId::BOOL).then(|| format!("(not ({old}))")));
        }
        _ => {}
    }
    found
}

fn binders(expr: &Expr) -> Vec<VarId> {
    let mut found = Vec::new();
    match &expr.kind {
        ExprKind::Lambda { param, .. } => found.push(*param),
        ExprKind::Match { cases, .. } => cases.iter().for_each(|case| {
            case.pattern.walk(&mut |pattern| {
                if let PatternKind::Bind(var, _) = pattern.kind {
                    found.push(var);
                }
            });
        }),
        _ => {}
    }
    found
}
