//! The program as the facts that `propose.flg` declares.

use catalyst_frontend::core::{Literal, Program, Type};
use catalyst_rules::{Error, Run, Term as Value};
use catalyst_specs::logic::{Node, Term, TermKind};
use catalyst_typecheck::{Formal, Role, Unknown, UnknownId, UnknownKind};

use crate::Problem;

pub(super) fn add(run: &mut Run, problem: &Problem, unknowns: &[UnknownId]) -> Result<(), Error> {
    let (program, specs) = (problem.theory.program(), problem.theory.specs());
    for id in unknowns {
        let (unknown, id) = (problem.constraints.unknown(*id), Value::I32(id.0 as i32));
        let (kind, function) = match unknown.kind {
            UnknownKind::Precondition(var) => ("precondition", &*program.variable(var).name),
            UnknownKind::Postcondition(var) => ("postcondition", &*program.variable(var).name),
            _ => ("invariant", enclosing_function(problem, unknown)),
        };
        run.add("unknown", &[id.clone(), kind.into(), function.into()])?;
        for (position, formal) in (0..).zip(&unknown.formals) {
            let value = constructor("formal_at", vec![Value::I32(position)]);
            let (name, ty) = (&*formal.name().text, ml_type(program, &formal.term.ty));
            run.add("formal", &[id.clone(), value, name.into(), role(formal).into(), ty])?;
        }
        for constant in constants(problem.goals.iter().chain(&unknown.conditions)) {
            run.add("constant", &[id.clone(), Value::I32(constant)])?;
        }
    }
    for relation in &specs.relations {
        run.add("relation", &[(*relation.name).into(), ml_type(program, &relation.domain)])?;
    }
    for measure in &specs.measures {
        run.add("measure", &[(*measure.name).into(), ml_type(program, &measure.domain)])?;
    }
    specs.predicates.iter().try_for_each(|predicate| {
        let types = predicate.params.iter().map(|(_, ty)| ml_type(program, ty)).collect();
        run.add("predicate", &[(*predicate.name).into(), Value::List(types)])
    })
}

/// The last function to be defined before a loop, or `""`.
fn enclosing_function<'p>(problem: &Problem<'p>, unknown: &Unknown) -> &'p str {
    let before = problem.theory.program().variables.iter().filter(|variable| {
        variable.span.file == unknown.span.file && variable.span.start <= unknown.span.start
    });
    let last = before.max_by_key(|variable| variable.span.start);
    let name = last.and_then(|variable| match variable.ty.as_arrow() {
        Some(_) if variable.path.is_empty() => Some(&variable.name),
        _ => variable.path.last(),
    });
    name.map_or("", |name| name)
}

fn role(formal: &Formal) -> &'static str {
    match formal.role {
        Role::Static => "static",
        Role::Fixed => "fixed",
        Role::Initial => "initial",
        Role::Input => "input",
        Role::Output => "output",
    }
}

fn ml_type(program: &Program, ty: &Type) -> Value {
    let all = |types: &[Type]| Value::List(types.iter().map(|ty| ml_type(program, ty)).collect());
    match ty {
        Type::Con(id, args) => {
            constructor("named", vec![(*program.type_def(*id).name).into(), all(args)])
        }
        Type::Tuple(parts) => constructor("tuple", vec![all(parts)]),
        Type::Var(var) => constructor("variable", vec![Value::I32(var.0 as i32)]),
        Type::Arrow(_) | Type::Unknown => constructor("other_type", Vec::new()),
    }
}

fn constants<'t>(formulas: impl Iterator<Item = &'t Term>) -> Vec<i32> {
    let mut found = Vec::new();
    for formula in formulas {
        Node::Term(formula).any(&mut |node| {
            if let Node::Term(term) = node
                && let TermKind::Literal(Literal::Int(value)) = *term.kind
            {
                found.extend(i32::try_from(value));
            }
            false
        });
    }
    found
}

fn constructor(name: &str, args: Vec<Value>) -> Value {
    Value::Constructor(name.to_owned(), args)
}
