//! Compiler flags that change what a file's code means.

use catalyst_frontend::core::{Expr, ExprKind, VarId};
use catalyst_syntax::FileId;
use rustc_hash::FxHashMap;

use super::Index;

/// How a file may be compiled. Each flag may also be off, as it often is in another profile.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Build {
    /// `-unsafe`: an index that is out of bounds, or a division by zero, need not raise.
    pub unchecked_bounds: bool,
    /// `-noassert`: the condition of an `assert` need not be evaluated.
    pub no_asserts: bool,
    /// What rewrites the text before it is compiled, so that nothing is known of its code.
    pub rewritten: Option<String>,
}

impl Index<'_> {
    /// A file that is not listed is compiled as it is written, with every check.
    pub fn with_builds(self, builds: FxHashMap<FileId, Build>) -> Self {
        Index { builds, ..self }
    }

    pub fn rewriter_of(&self, file: FileId) -> Option<&str> {
        self.builds.get(&file)?.rewritten.as_deref()
    }

    pub(crate) fn may_skip_bounds(&self, file: FileId) -> bool {
        self.builds.get(&file).is_some_and(|build| build.unchecked_bounds)
    }

    pub(crate) fn may_skip_asserts(&self, file: FileId) -> bool {
        self.builds.get(&file).is_some_and(|build| build.no_asserts)
    }

    /// The `get` or `set` of `a.(i)`, if the compiler may call its `unsafe_` neighbour instead.
    pub(crate) fn unchecked_access(&self, expr: &Expr) -> Option<VarId> {
        let ExprKind::Apply { function, args } = &expr.kind else { return None };
        let ExprKind::Var(var) = function.kind else { return None };
        let is_index = self.may_skip_bounds(expr.span.file)
            && matches!(&*self.program.variable(var).name, "get" | "set")
            && args.first().is_some_and(|subject| function.span.contains(subject.span));
        is_index.then_some(var)
    }
}
