//! `--emit`: a stage of a definition's check, as text.

use std::fmt::Write;
use std::time::Instant;

use catalyst_infer::{Error, Solution};
use catalyst_smt::{Limit, Solver};
use catalyst_typecheck::{Constraints, Obligation};
use catalyst_vcgen::{Effort, quantified_script};

use super::explain::Names;
use super::prove::goals_of;
use super::{Emit, Task, Verifier};

impl Verifier<'_> {
    pub(super) fn emit(
        &self,
        task: &Task,
        constraints: &Constraints,
        solution: &Solution,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<String, Error> {
        let mut text = String::new();
        for obligation in constraints.obligations.iter().filter(|_| self.options.emit.is_some()) {
            let (facts, goals) = (
                solution.facts(constraints, obligation.context),
                goals_of(constraints, obligation, solution),
            );
            let title = self.title(obligation);
            let commands = match self.options.emit {
                Some(Emit::Constraints) => {
                    let (printer, mut names) = (self.printer(task), Names::new(constraints));
                    let _ = writeln!(text, "{title}");
                    for (word, formula) in facts
                        .iter()
                        .map(|fact| ("given", fact))
                        .chain(goals.iter().map(|goal| ("prove", goal)))
                    {
                        let _ = writeln!(
                            text,
                            "  {word} {}",
                            printer.term(&names.rename_fact(self.program, formula))
                        );
                    }
                    continue;
                }
                Some(Emit::Epr) => quantified_script(&self.theory, &facts, &goals),
                Some(Emit::Smt) => {
                    let (mut query, goals) = self.query(
                        constraints,
                        obligation,
                        solution,
                        solver,
                        Effort::Full,
                        Limit { deadline, ..Limit::NONE },
                    );
                    let _ = query.check(&goals)?;
                    query.script(&goals)
                }
                Some(Emit::Core) | None => continue,
            };
            let _ = write!(text, "; {title}\n(push 1)\n{commands}(check-sat)\n(pop 1)\n");
        }
        Ok(text)
    }

    fn title(&self, obligation: &Obligation) -> String {
        format!(
            "{}: {}",
            self.name_of(obligation.subject),
            self.headline(obligation, 0, false).code
        )
    }
}
