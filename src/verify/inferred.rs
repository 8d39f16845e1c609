//! The note on what inference found for a helper or a loop, and on the spec that might do instead.

use catalyst_frontend::core::{Type, VarId};
use catalyst_infer::Solution;
use catalyst_specs::logic::{Substitution, Term, TermKind};
use catalyst_typecheck::{Constraints, Fact, Formal, Role, Unknown, UnknownId, UnknownKind};

use super::describe::variables;
use super::explain::{MOST_FACTS, Names, is_readable};
use super::{Task, Verifier};

/// How a spec of a helper would bind its parameters and its result.
struct Binders {
    params: Vec<String>,
    result: String,
    /// The formals that those name.
    bound: Vec<Term>,
}

impl Verifier<'_> {
    pub(super) fn inferred_note(
        &self,
        task: &Task,
        constraints: &Constraints,
        solution: &Solution,
        id: UnknownId,
        facts: &[&Fact],
        goal: &Term,
    ) -> Option<String> {
        let (unknown, printer) = (constraints.unknown(id), self.printer(task));
        let mut names = Names::new(constraints);
        let helper = match unknown.kind {
            UnknownKind::Postcondition(var) => Some((var, self.binders(var, unknown, &mut names))),
            UnknownKind::LoopInvariant => None,
            _ => return None,
        };
        let found = self.essential(solution.conjuncts(id).unwrap_or(&[]));
        let all = Term::all(found.iter().take(MOST_FACTS).map(|part| names.rename(part)));
        let shown = if found.is_empty() { "nothing".to_owned() } else { printer.term(&all) };
        let Some((var, Binders { params, result, bound })) = helper else {
            return Some(format!(
                "inferred for the loop: {shown}; if that is too little, write it as a recursive function with a spec"
            ));
        };
        let name = &self.program.variable(var).name;
        let params: String = params.iter().map(|param| format!("{param} -> ")).collect();
        let advice = match facts.iter().find_map(|fact| wish(unknown, id, &bound, fact, goal)) {
            _ if self.index.is_library(var) => {
                "use a recursive function with a spec instead".to_owned()
            }
            Some(wish) => format!(
                "write its spec above it, starting from this guess, which may need a precondition: (*: {name} : {params}{{{result} | {}}} *)",
                printer.term(&names.rename(&wish))
            ),
            None => format!("write its spec above it: (*: {name} : {params}{{{result} | ...}} *)"),
        };
        Some(format!(
            "inferred for the result `{result}` of `{name}`: {shown}; if that is too little, {advice}"
        ))
    }

    fn binders(&self, var: VarId, unknown: &Unknown, names: &mut Names) -> Binders {
        let called = |role: Role, name: &str| -> Vec<&Term> {
            let is_it = |formal: &&Formal| formal.role == role && *formal.name().text == *name;
            unknown.formals.iter().filter(is_it).map(|formal| &formal.term).collect()
        };
        let is_free = |name: &&str| {
            unknown.params.iter().all(|param| **param != **name)
                && unknown.formals.iter().all(|formal| *formal.name().text != **name)
        };
        let mut spare = ["x", "y", "z", "w"].into_iter().filter(is_free);
        let mut unnamed = called(Role::Input, "_").into_iter();
        let (mut ty, mut bound) = (&self.program.variable(var).ty, Vec::new());
        // The formals are the leaves at one call, where a type variable may have become a tuple.
        let mut bind = |ty: &Type, leaves: &[&Term], name: &str| {
            leaves.iter().for_each(|leaf| names.give(leaf, name));
            let mut shown = leaves.iter().map(|leaf| match &*names.rename(leaf).kind {
                TermKind::Var(name) => name.text.to_string(),
                _ => name.to_owned(),
            });
            if leaves.is_empty() || leaves.len() != width(ty) {
                return name.to_owned();
            }
            bound.extend(leaves.iter().map(|leaf| (*leaf).clone()));
            pattern(ty, &mut shown)
        };
        let mut params = Vec::new();
        for param in &unknown.params {
            let (own, rest) = ty.as_arrow().unwrap_or((&Type::Unknown, &Type::Unknown));
            let leaves = match &**param {
                "_" => unnamed.by_ref().take(width(own)).collect(),
                name => called(Role::Input, name),
            };
            let name = if &**param == "_" { spare.next().unwrap_or("_") } else { param };
            params.push(bind(own, &leaves, name));
            ty = rest;
        }
        let result = bind(ty, &called(Role::Output, "v"), "v");
        Binders { params, result, bound }
    }
}

/// How many leaves a value of the type has.
fn width(ty: &Type) -> usize {
    match ty {
        Type::Tuple(parts) => parts.iter().map(width).sum(),
        _ => 1,
    }
}

fn pattern(ty: &Type, leaves: &mut dyn Iterator<Item = String>) -> String {
    match ty {
        Type::Tuple(parts) if parts.is_empty() => "_".to_owned(),
        Type::Tuple(parts) => {
            let parts: Vec<String> = parts.iter().map(|part| pattern(part, leaves)).collect();
            format!("({})", parts.join(", "))
        }
        _ => leaves.next().unwrap_or_default(),
    }
}

/// The goal over a helper's formals, if it is about just the result and the changing arguments of
/// the call that gave this fact.
fn wish(
    unknown: &Unknown,
    id: UnknownId,
    bound: &[Term],
    fact: &Fact,
    goal: &Term,
) -> Option<Term> {
    let (_, args) = UnknownId::recognise(&fact.formula).filter(|(own, _)| *own == id)?;
    let mut renaming = Substitution::default();
    for variable in variables(goal) {
        let mut passed = unknown.formals.iter().zip(args).filter(|(_, arg)| **arg == variable);
        let (formal, _) = passed.find(|(formal, _)| bound.contains(&formal.term))?;
        let TermKind::Var(name) = &*variable.kind else { return None };
        renaming.terms.insert(name.clone(), formal.term.clone());
    }
    (!renaming.terms.is_empty() && is_readable(goal)).then(|| renaming.term(goal))
}
