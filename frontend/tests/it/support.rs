//! Loads programs, and asks OCaml for its own view of them.

use std::process::{Command, Output};

use catalyst_frontend::core::{Expr, ExprKind, Opaque, Role, Statement, UnitId, VarId, Variable};
use catalyst_frontend::{Loaded, MemoryProvider, Provider, load, show_type, show_unit};
use catalyst_syntax::Span;

pub struct Project {
    pub loaded: Loaded,
    pub provider: MemoryProvider,
}

/// `main.ml` alone.
pub fn program(text: &str) -> Project {
    project(&[("main.ml", text)])
}

/// Only the module of the first file is given.
pub fn project(files: &[(&str, &str)]) -> Project {
    let mut provider = MemoryProvider::default();
    for (name, text) in files {
        provider.add(name, text);
    }
    let stem = files[0].0.split('.').next().unwrap();
    let given = provider.module(&(stem[..1].to_uppercase() + &stem[1..]));
    let project = Project { loaded: load(given.as_slice(), &mut provider), provider };
    if let Some((span, problem)) = crate::invariants::violations(&project.loaded.program).first() {
        panic!("{problem}, at `{}`", project.text_at(*span));
    }
    project
}

/// `ocamlc -i`, in a folder of its own.
pub fn ocamlc_interface(name: &str, text: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let mut command = Command::new("ocamlc");
    command.args(["-w", "-a", "-i", name]).current_dir(&folder);
    command.output().expect("the tests need OCaml: run scripts/test")
}

impl Project {
    pub fn unit(&self) -> UnitId {
        let units = &self.loaded.program.units;
        UnitId(units.iter().position(|unit| unit.role == Role::Checked).unwrap() as u32)
    }

    pub fn errors(&self) -> Vec<&str> {
        self.loaded.diagnostics.iter().map(|it| it.message.as_str()).collect()
    }

    pub fn text_at(&self, span: Span) -> String {
        self.provider.text(span.file)[span.range()].to_owned()
    }

    /// The last variable of the checked unit with that qualified name.
    pub fn var(&self, name: &str) -> VarId {
        let is_it = |it: &Variable| it.unit == self.unit() && it.qualified_name() == name;
        let position = self.loaded.program.variables.iter().rposition(is_it);
        VarId(position.unwrap_or_else(|| panic!("no variable {name}")) as u32)
    }

    pub fn variable(&self, name: &str) -> &Variable {
        self.loaded.program.variable(self.var(name))
    }

    pub fn type_of(&self, name: &str) -> String {
        show_type(&self.loaded.program, &self.variable(name).ty)
    }

    /// Each variable that a statement of a module binds, with its right side.
    pub fn values(&self) -> Vec<(VarId, &Expr)> {
        let mut values = Vec::new();
        let mut waiting: Vec<_> = self.loaded.program.unit(self.unit()).statements.iter().collect();
        while let Some(statement) = waiting.pop() {
            match statement {
                Statement::Let(bindings) => {
                    for binding in bindings {
                        binding.pattern.walk(&mut |pattern| {
                            values.extend(pattern.as_name().map(|var| (var, &binding.value)));
                        });
                    }
                }
                Statement::Rec(group) => values.extend(group.iter().map(|(var, it)| (*var, it))),
                Statement::Functor(body) => waiting.extend(body),
                Statement::Exception { .. } => {}
            }
        }
        values
    }

    pub fn value(&self, name: &str) -> &Expr {
        let var = self.var(name);
        self.values().into_iter().find(|(bound, _)| *bound == var).unwrap().1
    }

    pub fn opaque(&self, name: &str) -> Option<&Opaque> {
        match &self.value(name).kind {
            ExprKind::Opaque(opaque) => Some(opaque),
            _ => None,
        }
    }

    /// `Unit.path.name`
    pub fn full_name(&self, var: VarId) -> String {
        let variable = self.loaded.program.variable(var);
        format!("{}.{}", self.loaded.program.unit(variable.unit).name, variable.qualified_name())
    }

    /// What the right side of `it`, a plain name, stands for.
    pub fn meaning(&self) -> String {
        assert_eq!(self.errors(), [""; 0]);
        self.meaning_of(self.value("it"))
    }

    fn meaning_of(&self, name: &Expr) -> String {
        match &name.kind {
            ExprKind::Var(var) => self.full_name(*var),
            ExprKind::Foreign { name, maybe: None } => format!("foreign {name}"),
            ExprKind::Foreign { maybe: Some(var), .. } => format!("maybe {}", self.full_name(*var)),
            ExprKind::If { then, otherwise, .. } => {
                format!("{}, {}", self.meaning_of(then), self.meaning_of(otherwise))
            }
            other => panic!("not a name: {other:?}"),
        }
    }

    /// The core on one line, without the numbers of variables.
    pub fn core(&self) -> String {
        let text = show_unit(&self.loaded.program, self.unit());
        let mut parts = text.split('/');
        let first = parts.next().unwrap_or_default().to_owned();
        let plain = parts.fold(first, |all, it| all + it.trim_start_matches(char::is_numeric));
        plain.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
