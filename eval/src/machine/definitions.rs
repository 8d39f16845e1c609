//! An index of a program's top-level definitions. It never changes, so many machines can share one.

use catalyst_frontend::core::{
    Binding, ConstructorId, Expr, ExprKind, Language, Origin, PatternKind, Program, Role,
    Statement, VarId,
};
use catalyst_syntax::FileId;
use rustc_hash::FxHashMap;

pub struct Definitions<'p> {
    pub program: &'p Program,
    /// In source order.
    pub(super) all: Vec<Definition<'p>>,
    pub(super) index: FxHashMap<VarId, usize>,
    /// For each unit, the position after its last definition.
    unit_ends: Vec<usize>,
    /// Each exception that is another name for one.
    renamed: FxHashMap<ConstructorId, ConstructorId>,
    predefined: Vec<ConstructorId>,
    /// The values of the parameters of all functors.
    parameters: Vec<VarId>,
    pub(super) library_files: Vec<FileId>,
    pub(super) sml_files: Vec<FileId>,
}

#[derive(Clone, Copy)]
pub(super) struct Definition<'p> {
    pub value: &'p Expr,
    /// Absent in a `let rec`.
    pub binding: Option<&'p Binding>,
    /// The functor whose body it is in, if it is in one.
    pub functor: Option<&'p Statement>,
    /// The position of the first of the definitions that `and` joins it to.
    pub group: usize,
    /// The first variable that it binds.
    name: Option<VarId>,
}

impl<'p> Definitions<'p> {
    pub fn new(program: &'p Program) -> Definitions<'p> {
        let files = |test: fn(Role, Language) -> bool| {
            let units = program.units.iter().filter(|unit| test(unit.role, unit.language));
            units.map(|unit| unit.file).collect()
        };
        let is_parameter = |var: &VarId| {
            let variable = program.variable(*var);
            variable.origin == Origin::Parameter && variable.copy_of.is_none()
        };
        let variables = (0..program.variables.len() as u32).map(VarId);
        let mut definitions = Definitions {
            program,
            all: Vec::new(),
            index: FxHashMap::default(),
            unit_ends: Vec::new(),
            renamed: FxHashMap::default(),
            predefined: Vec::new(),
            parameters: variables.filter(is_parameter).collect(),
            library_files: files(|role, _| role == Role::Library),
            sml_files: files(|_, language| language == Language::Sml),
        };
        for unit in &program.units {
            definitions.add(&unit.statements, unit.role, None);
            definitions.unit_ends.push(definitions.all.len());
        }
        definitions
    }

    /// Takes note of code that is in a file of its own, and in no unit.
    pub fn add_text(&mut self, file: FileId, language: Language) {
        self.sml_files.extend((language == Language::Sml).then_some(file));
    }

    /// The right-hand side that defines a top-level variable.
    pub fn value(&self, var: VarId) -> Option<&'p Expr> {
        self.index.get(&var).map(|at| self.all[*at].value)
    }

    /// How many definitions have run at the end of the variable's file.
    pub(super) fn count_through(&self, var: VarId) -> usize {
        self.unit_ends[self.program.variable(var).unit.0 as usize]
    }

    pub fn is_in_functor(&self, var: VarId) -> bool {
        self.index.get(&var).is_some_and(|at| self.all[*at].functor.is_some())
    }

    /// The variable itself if it is top-level, and otherwise the one in whose definition it is bound.
    pub fn entry(&self, var: VarId) -> Option<VarId> {
        if self.index.contains_key(&var) {
            return Some(var);
        }
        let span = self.program.variable(var).span;
        let mut around = self.all.iter().filter(|it| it.value.span.contains(span));
        around.find(|it| local_value(it.value, var).is_some())?.name
    }

    /// The values of the parameters of the functors around a top-level variable.
    pub fn parameters(&self, entry: VarId) -> Vec<VarId> {
        let entry = self.program.variable(entry);
        if entry.path.is_empty() || entry.copy_of.is_some() {
            return Vec::new();
        }
        let is_around = |var: &VarId| {
            let variable = self.program.variable(*var);
            let functor = variable.path.split_last().map(|(_, functor)| functor);
            variable.unit == entry.unit && functor.is_some_and(|it| entry.path.starts_with(it))
        };
        self.parameters.iter().copied().filter(is_around).collect()
    }

    pub(super) fn first_name(&self, exception: ConstructorId) -> ConstructorId {
        self.renamed.get(&exception).copied().unwrap_or(exception)
    }

    pub(super) fn predefined(&self, name: &str) -> Option<ConstructorId> {
        self.predefined.iter().copied().find(|id| &*self.program.constructor(*id).name == name)
    }

    fn add(&mut self, statements: &'p [Statement], role: Role, functor: Option<&'p Statement>) {
        for statement in statements {
            let group = self.all.len();
            match statement {
                Statement::Let(bindings) => {
                    for binding in bindings {
                        let mut name = None;
                        binding.pattern.walk(&mut |pattern| {
                            if let PatternKind::Bind(var, _) = pattern.kind {
                                self.index.insert(var, self.all.len());
                                name = name.or(Some(var));
                            }
                        });
                        let value = &binding.value;
                        self.all.push(Definition {
                            value,
                            binding: Some(binding),
                            functor,
                            group,
                            name,
                        });
                    }
                }
                Statement::Rec(members) => {
                    for (var, value) in members {
                        let name = Some(*var);
                        self.index.insert(*var, self.all.len());
                        self.all.push(Definition { value, binding: None, functor, group, name });
                    }
                }
                Statement::Exception { constructor, same_as } => {
                    if let Some(other) = same_as {
                        self.renamed.insert(*constructor, self.first_name(*other));
                    }
                    self.predefined.extend((role == Role::Library).then_some(*constructor));
                }
                Statement::Functor(body) => self.add(body, role, Some(statement)),
            }
        }
    }
}

/// The right-hand side of the `let` within `expr` that defines `local`.
pub fn local_value(expr: &Expr, local: VarId) -> Option<&Expr> {
    let mut found = None;
    expr.walk(&mut |inner| {
        let ExprKind::Block { statements, .. } = &inner.kind else { return };
        found = found.or_else(|| {
            statements.iter().find_map(|statement| match statement {
                Statement::Let(all) => {
                    all.iter().find(|it| it.pattern.as_name() == Some(local)).map(|it| &it.value)
                }
                Statement::Rec(group) => group.iter().find(|it| it.0 == local).map(|it| &it.1),
                _ => None,
            })
        });
    });
    found
}
