//! The program's top-level definitions, and which of them have something to check.

mod builds;
mod exceptions;
mod functors;
mod obligations;
mod order;
mod stability;

use std::sync::{Arc, Mutex, OnceLock};

use catalyst_frontend::core::{
    Binding, ConstructorId, Expr, ExprKind, Language, Origin, PatternKind, Program, Role,
    Statement, TypeVar, UnitId, VarId,
};
use catalyst_specs::logic::{Specs, Trust};
use catalyst_syntax::{FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::builds::Build;
pub(crate) use self::obligations::{has_precondition, promises};
use crate::{Constraints, Subject, checker, exact};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub safety: bool,
    pub overflow: bool,
    /// The checked files are the whole program.
    pub closed: bool,
}

/// What every check of one program shares.
pub struct Index<'a> {
    pub(crate) program: &'a Program,
    pub(crate) specs: &'a Specs,
    pub(crate) options: Options,
    builds: FxHashMap<FileId, Build>,
    definitions: FxHashMap<VarId, Definition<'a>>,
    /// Functions with no spec that are checked through their callers, who are all known.
    hidden: FxHashSet<VarId>,
    /// Variables whose use may bring an obligation with it.
    demanding: FxHashSet<VarId>,
    /// The summaries that have been asked for, and the functions that turned out to have none.
    pub(crate) summaries: Mutex<FxHashMap<checker::SummaryKey, Option<Arc<checker::Summary>>>>,
    order: OnceLock<order::Order>,
    compared: OnceLock<FxHashSet<TypeVar>>,
    distinct_exceptions: OnceLock<FxHashSet<ConstructorId>>,
}

/// One top-level definition, with the local ones inside it.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub subject: Subject,
    pub unit: UnitId,
    /// Absent for a variable that is only declared.
    pub(crate) definition: Option<Definition<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Definition<'a> {
    Let(&'a Binding),
    Rec(&'a [(VarId, Expr)], usize),
}

impl<'a> Definition<'a> {
    pub(crate) fn value(self) -> &'a Expr {
        match self {
            Definition::Let(binding) => &binding.value,
            Definition::Rec(group, index) => &group[index].1,
        }
    }

    pub(crate) fn variables(self) -> Vec<VarId> {
        match self {
            Definition::Rec(group, index) => vec![group[index].0],
            Definition::Let(binding) => {
                let mut variables = Vec::new();
                binding.pattern.walk(&mut |pattern| match pattern.kind {
                    PatternKind::Bind(var, _) if !variables.contains(&var) => variables.push(var),
                    _ => {}
                });
                variables
            }
        }
    }

    fn subject(self) -> Subject {
        match (self.variables().first(), self) {
            (Some(var), _) => Subject::Named(*var),
            (None, Definition::Let(binding)) => Subject::Anonymous(binding.pattern.span),
            (None, Definition::Rec(..)) => Subject::Anonymous(self.value().span),
        }
    }
}

impl<'a> Index<'a> {
    pub fn new(program: &'a Program, specs: &'a Specs, options: Options) -> Self {
        let mut index = Index {
            program,
            specs,
            options,
            builds: FxHashMap::default(),
            definitions: FxHashMap::default(),
            hidden: FxHashSet::default(),
            demanding: FxHashSet::default(),
            summaries: Mutex::default(),
            order: OnceLock::new(),
            compared: OnceLock::new(),
            distinct_exceptions: OnceLock::new(),
        };
        let all: Vec<Definition> =
            program.units.iter().flat_map(|unit| definitions(&unit.statements)).collect();
        for definition in &all {
            index
                .definitions
                .extend(definition.variables().into_iter().map(|var| (var, *definition)));
        }
        if options.safety || options.overflow || !specs.relations.is_empty() {
            index.find_hidden();
            index.find_demanding(&all);
        }
        index
    }

    /// The definitions of a unit that have a spec or may have an obligation, in source order.
    pub fn tasks(&self, unit: UnitId) -> Vec<Task<'a>> {
        let mut tasks: Vec<Task> =
            self.definitions_of(unit).filter(|task| self.has_work(task)).collect();
        let mut declared: Vec<VarId> = self.specs.specs.keys().copied().collect();
        declared.retain(|var| {
            let variable = self.program.variable(*var);
            // A plain spec of a functor's parameter is a condition on its arguments, and no claim.
            let is_listed = match variable.origin {
                Origin::Bound => false,
                Origin::Parameter => {
                    self.specs.of(*var).iter().any(|spec| spec.trust == Trust::Assumed)
                }
                _ => self.has_spec(*var),
            };
            variable.unit == unit && is_listed
        });
        declared.sort();
        tasks.extend(declared.into_iter().map(|var| Task {
            subject: Subject::Named(var),
            unit,
            definition: None,
        }));
        tasks
    }

    /// The task that checks a top-level definition.
    pub fn task_of(&self, var: VarId) -> Task<'a> {
        Task {
            subject: Subject::Named(var),
            unit: self.program.variable(var).unit,
            definition: self.definition(var),
        }
    }

    pub fn constraints(&self, task: &Task<'a>) -> Constraints {
        checker::run(self, task, checker::Purpose::Check)
    }

    /// As [`Index::constraints`], but a call of a transparent function also learns from its code.
    pub fn constraints_through_specs(&self, task: &Task<'a>) -> Constraints {
        checker::run(self, task, checker::Purpose::CheckThroughSpecs)
    }

    /// Whether the function has a spec, yet its callers in this unit may look at its code, as they
    /// would if it had none. That holds of the library, and of the unit's functions that are not
    /// recursive or have relation variables. Other files, and callers of an assumed spec, rely on the spec alone.
    pub fn is_transparent(&self, var: VarId, unit: UnitId) -> bool {
        let is_plain = |binding: &Binding| matches!(binding.value.kind, ExprKind::Lambda { .. });
        let is_visible = match self.definition(var) {
            Some(definition) if self.is_library(var) => {
                self.program.variable(var).copy_of.is_none()
                    && matches!(definition.value().kind, ExprKind::Lambda { .. })
            }
            Some(Definition::Let(binding)) => {
                self.program.variable(var).unit == unit && is_plain(binding)
            }
            // A combinator can be specialised to its call, as the library's are.
            Some(Definition::Rec(group, _)) => {
                self.program.variable(var).unit == unit
                    && group.len() == 1
                    && self.specs.of(var).iter().any(|spec| !spec.relation_vars.is_empty())
            }
            None => false,
        };
        is_visible
            && self.has_spec(var)
            && self.specs.of(var).iter().all(|spec| spec.trust == Trust::Claimed)
    }

    /// The members of the task's own recursive group whose calls may learn from their code as well as
    /// their specs. A true spec may be too weak for its own induction, and inference finds the rest.
    pub fn strengthened(&self, task: &Task<'a>) -> Vec<VarId> {
        let Some(Definition::Rec(group, _)) = task.definition else { return Vec::new() };
        let is_claimed = |(var, code): &(VarId, Expr)| {
            matches!(code.kind, ExprKind::Lambda { .. })
                && self.has_spec(*var)
                && self.specs.of(*var).iter().all(|spec| spec.trust == Trust::Claimed)
        };
        // A member with no spec would enter the others' code without meeting their preconditions.
        if group.iter().all(is_claimed) {
            group.iter().map(|it| it.0).collect()
        } else {
            Vec::new()
        }
    }

    /// The variables that a task defines at the top level.
    pub fn variables(&self, task: &Task<'a>) -> Vec<VarId> {
        match (task.definition, task.subject) {
            (Some(definition), _) => definition.variables(),
            (None, Subject::Named(var)) => vec![var],
            (None, Subject::Anonymous(_)) => Vec::new(),
        }
    }

    /// Whether the variable has a spec other than a `safe` one.
    pub fn has_spec(&self, var: VarId) -> bool {
        self.specs.of(var).iter().any(|spec| spec.trust != Trust::Safety)
    }

    /// Whether the variable has a spec of its own to meet. A library functor asks nothing of its
    /// argument: its specs hold if the argument happens to meet the parameter's.
    pub fn is_specified(&self, var: VarId) -> bool {
        self.has_spec(var) && !self.is_library_parameter(var)
    }

    /// The values in a task that come from modules which were not found, and have no spec.
    pub fn unknown_values(&self, task: &Task<'a>) -> Vec<&'a str> {
        let mut found = Vec::new();
        let Some(definition) = task.definition else { return found };
        definition.value().walk(&mut |inner| match &inner.kind {
            ExprKind::Foreign { name, .. }
                // A name in parentheses is not one that a spec could be written for.
                if !name.starts_with('(')
                    && self.specs.of_foreign(name, inner.span.file).is_empty()
                    && !found.contains(&&**name) =>
            {
                found.push(&**name)
            }
            _ => {}
        });
        found
    }

    /// The local definitions in a task, and the hidden functions that it names.
    pub fn reaches(&self, task: &Task<'a>) -> Vec<VarId> {
        let mut found = Vec::new();
        let Some(definition) = task.definition else { return found };
        definition.value().walk(&mut |inner| match &inner.kind {
            ExprKind::Block { statements, .. } => {
                found.extend(definitions(statements).into_iter().flat_map(Definition::variables))
            }
            ExprKind::Var(var) if self.is_hidden(*var) => found.push(*var),
            _ => {}
        });
        found.retain(|var| {
            !self.is_library(*var) && self.program.variable(*var).origin == Origin::Bound
        });
        found
    }

    pub(crate) fn definitions_of(&self, unit: UnitId) -> impl Iterator<Item = Task<'a>> {
        let task = move |definition: Definition<'a>| Task {
            subject: definition.subject(),
            unit,
            definition: Some(definition),
        };
        definitions(&self.program.unit(unit).statements).into_iter().map(task)
    }

    pub(crate) fn definition(&self, var: VarId) -> Option<Definition<'a>> {
        self.definitions.get(&var).copied()
    }

    /// Whether the function is checked through its callers rather than for any argument.
    pub fn is_hidden(&self, var: VarId) -> bool {
        self.hidden.contains(&var)
    }

    pub(crate) fn is_demanding(&self, var: VarId) -> bool {
        self.demanding.contains(&var)
    }

    pub fn is_library(&self, var: VarId) -> bool {
        let variable = self.program.variable(var);
        let original =
            variable.copy_of.map_or(variable, |original| self.program.variable(original));
        self.program.unit(original.unit).role == Role::Library && !self.is_argument(var)
    }

    pub(crate) fn is_sml(&self, subject: Subject) -> bool {
        let file = self.span_of(subject).file;
        self.program.units.iter().any(|unit| unit.file == file && unit.language == Language::Sml)
    }

    /// Whether the span is in the file of the subject.
    pub(crate) fn is_within(&self, subject: Subject, span: Span) -> bool {
        span.file == self.span_of(subject).file
    }

    pub fn span_of(&self, subject: Subject) -> Span {
        match subject {
            // A functor's argument is named by the parameter's signature, but given elsewhere.
            Subject::Named(var) => match self.definition(var) {
                Some(definition) if self.is_argument(var) => definition.value().span,
                _ => self.program.variable(var).span,
            },
            Subject::Anonymous(span) => span,
        }
    }

    pub(crate) fn is_compared(&self, var: TypeVar) -> bool {
        self.compared.get_or_init(|| exact::compared_variables(self.program)).contains(&var)
    }
}

/// Visits each variable that the code may use, and says whether the use is in opaque code.
pub(crate) fn for_each_mention(expr: &Expr, visit: &mut dyn FnMut(VarId, bool)) {
    expr.walk(&mut |inner| match &inner.kind {
        ExprKind::Var(var) | ExprKind::Foreign { maybe: Some(var), .. } => visit(*var, false),
        ExprKind::Opaque(opaque) => opaque.uses.iter().for_each(|(var, _)| visit(*var, true)),
        _ => {}
    });
}

fn definitions(statements: &[Statement]) -> Vec<Definition<'_>> {
    let mut found = Vec::new();
    for statement in statements {
        match statement {
            Statement::Let(bindings) => found.extend(bindings.iter().map(Definition::Let)),
            Statement::Rec(group) => {
                found.extend((0..group.len()).map(|index| Definition::Rec(group, index)))
            }
            Statement::Functor(body) => found.extend(definitions(body)),
            Statement::Exception { .. } => {}
        }
    }
    found
}
