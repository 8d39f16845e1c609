//! A second line of defence: a definition that was proved is also run on a few small inputs.

use catalyst_syntax::Diagnostic;
use catalyst_typecheck::Subject;

use super::Verifier;
use crate::outcome::{Definition, Status};

impl Verifier<'_> {
    /// Takes the verdict back if a run contradicts the proof, and gives the error to report.
    pub(super) fn confirm(
        &self,
        subject: Subject,
        definition: &mut Definition,
    ) -> Option<Diagnostic> {
        let Subject::Named(var) = subject else { return None };
        if !self.may_search || definition.status != Status::Verified {
            return None;
        }
        let found = self.spot_checker.check(var, |var| self.index.is_hidden(var))?;
        definition.status = Status::Unproved;
        let message =
            format!("internal error: `{}` was proved, but a run of it fails", definition.name);
        let mut error = Diagnostic::error("internal", definition.span, message);
        error.notes.extend(found.notes);
        Some(error.with_note("this is a fault in catalyst; please report it with this definition"))
    }
}
