//! What `--safety` demands of the standard functions and primitives that have no `safe` spec.

mod table;

use std::sync::Arc;

use catalyst_frontend::Loaded;
use catalyst_frontend::core::{Language, Origin, Program, Role, Type, TypeId, TypeMap, VarId};
use catalyst_syntax::FileId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::SpecProvider;
use crate::elaborate::Elaborator;
use crate::logic::{Spec, Specs};
use crate::syntax::Parser;
use crate::syntax::ast::{Item, Signature};
use crate::table::{Scope, Site};
use table::Class;

const CONDITIONS: &str = include_str!("../../library/failures/conditions.spec");

/// What a use of a function owes under `--safety`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Demand<'a> {
    Nothing,
    /// The precondition of this spec.
    Condition(&'a Spec),
    /// The function is partial, and no spec states its domain.
    Unknown,
}

#[derive(Debug, Default)]
pub struct Failures {
    unchecked: FxHashSet<VarId>,
    /// The conditions for functions that are not built in, and so have no declared type.
    conditions: FxHashMap<String, Spec>,
}

impl Specs {
    /// Whether it is a partial function of the library, or a partial primitive, with no `safe` spec.
    pub fn is_unchecked(&self, var: VarId) -> bool {
        self.failures.unchecked.contains(&var)
    }

    /// What a use owes of the value that an `ExprKind::Foreign` calls `name`.
    pub fn demand_of_foreign(&self, language: Language, name: &str) -> Demand<'_> {
        // A name in parentheses may mean the standard value, or one of a module that was not found.
        let doubted = name.strip_prefix('(').and_then(|name| name.strip_suffix(')'));
        match Class::of_value(language, doubted.unwrap_or(name)) {
            None | Some(Class::Safe) => Demand::Nothing,
            Some(Class::Unlisted) if doubted.is_some() => Demand::Nothing,
            Some(Class::Condition(name)) => {
                self.failures.conditions.get(name).map_or(Demand::Unknown, Demand::Condition)
            }
            Some(Class::Checked | Class::Unchecked | Class::Unlisted) => Demand::Unknown,
        }
    }
}

/// The specs of `conditions.spec`, by name.
pub struct Conditions(FxHashMap<String, Arc<Signature>>);

impl Conditions {
    pub fn read(
        provider: &mut dyn SpecProvider,
        sources: &mut FxHashMap<FileId, Arc<str>>,
    ) -> Self {
        let file = provider.add_library("conditions.spec", CONDITIONS);
        sources.insert(file, provider.text(file));
        let whole = std::iter::once(0..CONDITIONS.len());
        let (saved, diagnostics) = (&provider.saved(file), &mut Vec::new());
        let language = Language::OCaml;
        let items =
            Parser { text: CONDITIONS, file, saved, language, diagnostics }.spec_file(whole);
        let named = items.into_iter().filter_map(|item| match item {
            Item::Signature(signature) => Some((signature.target.text(), signature)),
            _ => None,
        });
        Conditions(named.collect())
    }

    /// Gives each partial `external` its condition, and notes the functions that are left with none.
    /// `reached` holds the variables that the program uses.
    pub fn apply(&self, loaded: &Loaded, reached: &FxHashSet<VarId>, elaborator: &mut Elaborator) {
        let program = &loaded.program;
        let mut failures = Failures::default();
        failures.unchecked.extend(reached.iter().filter(|var| is_unchecked(program, **var)));
        let mut names: Vec<_> = self.0.keys().collect();
        names.sort();
        for name in names {
            let Some(mut spec) = self.spec(name, None, elaborator) else { continue };
            spec.ty = with_any_sequence(&spec.ty);
            failures.conditions.insert(name.clone(), spec);
        }
        for (var, primitive) in loaded.scopes.externals() {
            // The checker demands a divisor of its own division, unless a spec takes its place.
            let is_known = matches!(program.variable(var).origin, Origin::Primitive(_));
            if is_known && elaborator.specs.of(var).is_empty() {
                continue;
            }
            let spec = match Class::of_primitive(primitive) {
                Class::Safe => continue,
                Class::Condition(name) => {
                    let ty = &program.variable(var).ty;
                    self.spec(name, Some(var), elaborator).filter(|spec| holds_at(name, spec, ty))
                }
                Class::Checked | Class::Unchecked | Class::Unlisted => None,
            };
            match spec {
                Some(spec) => elaborator.specs.specs.entry(var).or_default().push(spec),
                None => drop(failures.unchecked.insert(var)),
            }
        }
        elaborator.specs.failures = failures;
    }

    /// `None` if the condition makes no sense at the variable's type, which is no error of the user's.
    fn spec(&self, name: &str, var: Option<VarId>, elaborator: &mut Elaborator) -> Option<Spec> {
        let site =
            Site { scope: Scope::Prelude, place: None, unit: None, language: Language::OCaml };
        let reported = elaborator.diagnostics.len();
        let spec = elaborator.spec(self.0.get(name)?, &site, var);
        elaborator.diagnostics.truncate(reported);
        spec
    }
}

fn is_unchecked(program: &Program, var: VarId) -> bool {
    let variable = program.variable(program.source_of(var));
    let unit = program.unit(variable.unit);
    // The library's private modules and values are not in the tables. Its public ones answer for them.
    let class =
        || Class::of_value(unit.language, &format!("{}.{}", unit.name, variable.qualified_name()));
    unit.role == Role::Library
        && variable.exported
        && !variable.name.ends_with("__")
        && !matches!(class(), None | Some(Class::Safe | Class::Checked))
}

/// With no type to go by, a spec takes `length` to be of an array. The standard function's own type
/// already holds its callers to the right kind of sequence.
fn with_any_sequence(ty: &Type) -> Type {
    match ty {
        Type::Con(TypeId::ARRAY, _) => Type::Unknown,
        Type::Tuple(parts) => Type::Tuple(parts.iter().map(with_any_sequence).collect()),
        Type::Arrow(ends) => Type::arrow(with_any_sequence(&ends.0), with_any_sequence(&ends.1)),
        _ => ty.clone(),
    }
}

/// Whether a primitive that is declared at `ty` fails only where the condition does not hold.
/// The `length` of a string, say, tells nothing of the indexes of an array primitive.
fn holds_at(name: &str, spec: &Spec, ty: &Type) -> bool {
    let params = std::iter::successors(ty.as_arrow(), |(_, result)| result.as_arrow());
    let params: Vec<&Type> = params.map(|(param, _)| param).collect();
    let positions: &[usize] = if name.ends_with("blit") { &[0, 2] } else { &[0] };
    let types = sequence_types(name);
    let is_sequence =
        |at: &usize| params.get(*at).is_some_and(|ty| types.iter().any(|id| ty.is(*id)));
    spec.ty.matches(ty, &mut TypeMap::default())
        && (types.is_empty() || positions.iter().all(is_sequence))
}

/// The types whose length the condition of this name may speak of.
fn sequence_types(name: &str) -> &'static [TypeId] {
    match name.split('_').next() {
        Some("array") => &[TypeId::ARRAY],
        Some("text") => &[TypeId::STRING, TypeId::BYTES],
        _ => &[],
    }
}
