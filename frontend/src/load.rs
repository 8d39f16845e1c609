//! The entry points.

use catalyst_common::stack;
use catalyst_syntax::{Diagnostic, FileId};

use crate::core::{Expr, Program, UnitId};
use crate::typer::Typer;
use crate::{MemoryProvider, ModuleFiles, Provider, Scopes};

#[derive(Debug, Default)]
pub struct Loaded {
    pub program: Program,
    pub scopes: Scopes,
    /// Syntax and type errors in the given files.
    pub diagnostics: Vec<Diagnostic>,
}

/// Enough for the deepest tree at the end of the longest chain of imports. Unused pages are free.
const STACK_BYTES: usize = 512 << 20;

/// Types and lowers the given modules, and whatever they use.
pub fn load(given: &[ModuleFiles], provider: &mut dyn Provider) -> Loaded {
    let mut loaded = Loaded::default();
    loaded.diagnostics = with_typer(&mut loaded, provider, |mut typer| {
        typer.read_given(given);
        typer.finish(None)
    });
    crate::externals::give_meanings(&mut loaded);
    crate::conjured::taint(&mut loaded.program);
    crate::hidden::find(&mut loaded);
    loaded
}

/// Loads `text` as the file `main.ml`, which has `FileId(0)`. Its unit is the one that is `Checked`.
pub fn load_text(text: &str) -> (Loaded, MemoryProvider) {
    let mut provider = MemoryProvider::default();
    provider.add("main.ml", text);
    let given = provider.module("Main");
    (load(given.as_slice(), &mut provider), provider)
}

/// Loads the module that the file `user` means by `name`, if there is one. It is for modules that
/// only specs name.
pub fn require_module(loaded: &mut Loaded, provider: &mut dyn Provider, name: &str, user: FileId) {
    with_typer(loaded, provider, |mut typer| {
        typer.require(name, user);
        typer.finish(None);
    });
}

/// Loads a module that nothing need use, as a dependency. It is for one whose specs affect others.
pub fn require_files(loaded: &mut Loaded, provider: &mut dyn Provider, files: &ModuleFiles) {
    with_typer(loaded, provider, |mut typer| {
        typer.require_files(files);
        typer.finish(None);
    });
}

/// Types the text of `file` as an expression at the end of `unit`. It may load more units.
pub fn lower_expression(
    loaded: &mut Loaded,
    provider: &mut dyn Provider,
    unit: UnitId,
    file: FileId,
) -> Result<Expr, Vec<Diagnostic>> {
    with_typer(loaded, provider, |mut typer| {
        let mut lowered = typer.lone_expression(unit, file);
        let mut diagnostics = typer.finish(lowered.as_mut().ok());
        match lowered {
            Ok(expr) if diagnostics.is_empty() => return Ok(expr),
            Ok(_) => {}
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
        Err(diagnostics)
    })
}

/// Runs the typer on a large stack, or on this one if the system will not give it.
fn with_typer<T: Send>(
    loaded: &mut Loaded,
    provider: &mut dyn Provider,
    work: impl Fn(Typer) -> T + Sync,
) -> T {
    let mut run = || work(Typer::new(loaded, provider));
    stack::on_thread(STACK_BYTES, &mut run).unwrap_or_else(|_| run())
}
