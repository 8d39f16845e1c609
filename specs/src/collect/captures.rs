//! A proof may use what is known of the ML values that a spec mentions. So each must have been
//! computed before the spec's own definition, or two proofs could rest on one another.

use catalyst_frontend::core::{Expr, ExprKind, Origin, Program, Role, Statement, UnitId, VarId};
use catalyst_frontend::{Loaded, RegionKind};
use catalyst_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::targets::Targets;
use crate::codes;
use crate::logic::{Node, Specs, TermKind};

/// The owner of a spec, a conjunct of it, and a value of the user's that it mentions.
type Mention = (VarId, Span, VarId);

/// Removes the specs that mention a value too early, each with an error.
pub fn remove_premature(loaded: &Loaded, specs: &mut Specs) -> Vec<Diagnostic> {
    let program = &loaded.program;
    let mentions = mentions(program, specs);
    if mentions.is_empty() {
        return Vec::new();
    }
    let (targets, mut errors) = (Targets::new(loaded), Vec::new());
    let mut faulty = Vec::new();
    let stands_alone = |var: VarId| mentions.binary_search_by_key(&var, |it| it.0).is_err();
    for &(owner, span, var) in &mentions {
        let [name, own] = [var, owner].map(|var| &program.variable(var).name);
        let (problem, note) = if is_in_another_functor(loaded, &targets, owner, var) {
            (format!("belongs to a functor that `{own}` is not in"), "use an application of it")
        } else if is_misread(program, &mentions, (owner, span, var)) {
            let note = "write the spec in the signature that the functor's own text names";
            ("means another value where the functor is defined".to_owned(), note)
        } else if var == owner {
            ("is its own subject".to_owned(), "use the name that the spec gives the value")
        } else if is_earlier(program, owner, var) || stands_alone(var) && is_constant(program, var)
        {
            continue;
        } else {
            let note = "define it first, in this file or in one whose values this file uses";
            (format!("may not have been computed when `{own}` is defined"), note)
        };
        let message = format!("the spec of `{own}` mentions `{name}`, which {problem}");
        errors.push(Diagnostic::error(codes::UNBOUND, span, message).with_note(note));
        faulty.push(owner);
    }
    for owner in faulty {
        specs.specs.remove(&owner);
        specs.broken.insert(owner);
    }
    errors
}

/// In order.
fn mentions(program: &Program, specs: &Specs) -> Vec<Mention> {
    let is_users = |var: VarId| program.unit(program.variable(var).unit).role != Role::Library;
    let mut found = Vec::new();
    for (&owner, own) in specs.specs.iter().filter(|(owner, _)| is_users(**owner)) {
        for conjunct in own.iter().flat_map(|spec| spec.refined.conjuncts()) {
            Node::Term(&conjunct.formula).any(&mut |node| {
                if let Node::Term(term) = node
                    && let TermKind::Captured(var) = *term.kind
                    && is_users(var)
                {
                    found.push((owner, conjunct.span, var));
                }
                false
            });
        }
    }
    found.sort();
    found
}

fn is_in_another_functor(loaded: &Loaded, targets: &Targets, owner: VarId, var: VarId) -> bool {
    let (Some(ours), Some(theirs)) = (targets.home(owner), targets.home(var)) else { return false };
    // The text of an application is within its functor's surroundings, not within the functor.
    let is_generic = loaded.program.variable(var).copy_of.is_none();
    let mut functors = targets.around(theirs.region);
    let functor = functors.find(|id| loaded.scopes.region(*id).kind == RegionKind::Functor);
    is_generic && functor.is_some_and(|id| targets.around(ours.region).all(|own| own != id))
}

/// Whether the spec of an argument's value mentions one that the parameter's spec does not.
fn is_misread(program: &Program, mentions: &[Mention], (owner, span, var): Mention) -> bool {
    let parameter = program.source_of(owner);
    let first = mentions.partition_point(|it| (it.0, it.1) < (parameter, span));
    let mut own =
        mentions[first..].iter().take_while(|it| (it.0, it.1) == (parameter, span)).peekable();
    program.variable(parameter).origin == Origin::Parameter
        && own.peek().is_some()
        && own.all(|it| program.source_of(it.2) != program.source_of(var))
}

fn is_earlier(program: &Program, owner: VarId, var: VarId) -> bool {
    let (ours, theirs) = (program.variable(owner), program.variable(var));
    match ours.unit == theirs.unit {
        true => var < owner,
        false => theirs.origin == Origin::Declared || uses(program, ours.unit, theirs.unit),
    }
}

/// Whether the code of one unit names a value of the other, directly or through more units.
fn uses(program: &Program, user: UnitId, used: UnitId) -> bool {
    let (mut reached, mut waiting) = (FxHashSet::default(), vec![user]);
    while let Some(unit) = waiting.pop().filter(|_| !reached.contains(&used)) {
        let mut visit = |expr: &Expr| {
            if let ExprKind::Var(var) = expr.kind {
                let home = program.variable(var).unit;
                waiting.extend(reached.insert(home).then_some(home));
            }
        };
        for statement in &program.unit(unit).statements {
            statement.for_each_value(&mut |value| value.walk(&mut visit));
        }
    }
    reached.contains(&used)
}

/// Whether its definition is plain data, which runs no code.
fn is_constant(program: &Program, var: VarId) -> bool {
    let statements = &program.unit(program.variable(var).unit).statements;
    definition(statements, var).is_some_and(|value| is_data(program, value))
}

fn definition(statements: &[Statement], var: VarId) -> Option<&Expr> {
    statements.iter().find_map(|statement| match statement {
        Statement::Let(bindings) => {
            bindings.iter().find(|it| it.pattern.as_name() == Some(var)).map(|it| &it.value)
        }
        Statement::Functor(inner) => definition(inner, var),
        _ => None,
    })
}

fn is_data(program: &Program, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) => true,
        ExprKind::Var(var) => program.variable(*var).origin == Origin::Declared,
        ExprKind::Construct(_, parts) | ExprKind::Tuple(parts) | ExprKind::List(parts) => {
            parts.iter().all(|part| is_data(program, part))
        }
        _ => false,
    }
}
