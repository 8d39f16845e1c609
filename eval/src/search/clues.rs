//! The constants and patterns that a definition and its spec mention. A fault often hides at one.

use catalyst_frontend::core::{Expr, ExprKind, Literal, Pattern, PatternKind, Role};
use catalyst_specs::logic::{Node, Refined, TermKind};

use super::Hint;
use super::subject::Subject;
use crate::machine::Machine;

pub struct Clues {
    /// Without repeats, those of the spec first.
    pub constants: Vec<Literal>,
    /// The patterns that look more than one constructor deep.
    pub shapes: Vec<Hint>,
}

/// Reads at most `most` definitions: the entry, and then those that it uses.
pub fn collect(machine: &Machine, subject: &Subject, most: usize) -> Clues {
    let (mut found, mut shapes) = (Vec::new(), Vec::new());
    for spec in subject.spec.iter().chain(&subject.local_spec) {
        of_refined(&spec.refined, &mut found);
    }
    let (program, mut read) = (machine.program, vec![subject.entry]);
    for at in 0..most {
        let Some(&var) = read.get(at) else { break };
        let mut visit = |expr: &Expr| match &expr.kind {
            ExprKind::Literal(literal) => found.push(literal.clone()),
            ExprKind::Match { cases, .. } => {
                cases.iter().for_each(|case| of_pattern(&case.pattern, &mut found));
                cases.iter().for_each(|case| add_shapes(&case.pattern, &mut shapes));
            }
            ExprKind::Var(used) if read.len() < most && !read.contains(used) => {
                let is_ours = program.unit(program.variable(*used).unit).role != Role::Library;
                read.extend(machine.definitions.value(*used).filter(|_| is_ours).map(|_| *used));
            }
            _ => {}
        };
        machine.definitions.value(var).into_iter().for_each(|value| value.walk(&mut visit));
        if at > 0 {
            machine.specs.of(var).iter().for_each(|spec| of_refined(&spec.refined, &mut found));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|literal| seen.insert(literal.clone()));
    Clues { constants: found, shapes }
}

fn add_shapes(pattern: &Pattern, shapes: &mut Vec<Hint>) {
    match &pattern.kind {
        PatternKind::Bind(_, inner) => add_shapes(inner, shapes),
        PatternKind::Or(parts) | PatternKind::Tuple(parts) => {
            parts.iter().for_each(|part| add_shapes(part, shapes));
        }
        PatternKind::Construct(_, parts) if parts.iter().any(|part| shape(part) != Hint::Any) => {
            shapes.push(shape(pattern));
        }
        _ => {}
    }
}

fn shape(pattern: &Pattern) -> Hint {
    match &pattern.kind {
        PatternKind::Bind(_, inner) => shape(inner),
        PatternKind::Or(parts) => parts.first().map_or(Hint::Any, shape),
        PatternKind::Tuple(parts) => Hint::Tuple(parts.iter().map(shape).collect()),
        PatternKind::Construct(id, parts) => {
            Hint::Construct(*id, parts.iter().map(shape).collect())
        }
        PatternKind::Literal(Literal::Int(n)) => Hint::Int(*n),
        PatternKind::Literal(Literal::Bool(value)) => Hint::Bool(*value),
        _ => Hint::Any,
    }
}

fn of_pattern(pattern: &Pattern, found: &mut Vec<Literal>) {
    pattern.walk(&mut |part| match &part.kind {
        PatternKind::Literal(literal) => found.push(literal.clone()),
        PatternKind::Range(low, high) => found.extend([*low, *high].map(Literal::Char)),
        _ => {}
    });
}

fn of_refined(refined: &Refined, found: &mut Vec<Literal>) {
    for conjunct in refined.conjuncts() {
        Node::Term(&conjunct.formula).any(&mut |node| {
            if let Node::Term(term) = node
                && let TermKind::Literal(literal) = &*term.kind
            {
                found.push(literal.clone());
            }
            false
        });
    }
}
