//! Candidates from a user's rules. They run apart from the fixpoints and give back only formulas,
//! which are then checked like any others.

mod facts;
mod formula;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use catalyst_rules::{Error, ErrorKind, Place, Program, Source, Term as Value};
use catalyst_specs::logic::Term;
use catalyst_typecheck::{UnknownId, UnknownKind};

use crate::Problem;

/// For one unknown. The rest are ignored.
const MOST_PROPOSALS: usize = 256;
/// The position of the user's text among the parts.
const USERS_PART: u32 = 1;

pub(crate) struct Proposer {
    program: Program,
    timeout: Duration,
    /// Rules that have once run out of time are not run again.
    timed_out: OnceLock<Error>,
}

#[derive(Default)]
pub(crate) struct Proposals {
    pub formulas: Vec<(UnknownId, Term)>,
    /// Why each of the others is no formula.
    pub ignored: Vec<String>,
}

impl Proposer {
    pub fn load(text: &str, timeout: Duration) -> Result<Proposer, Error> {
        let declarations = Source::new("propose.flg", include_str!("../../rules/propose.flg"));
        let program =
            Program::load(&[declarations, Source::new("rules", text)]).map_err(in_users_text)?;
        Ok(Proposer { program, timeout, timed_out: OnceLock::new() })
    }

    pub fn propose(&self, problem: &Problem, unknowns: &[u32]) -> Result<Proposals, Error> {
        let mut unknowns: Vec<UnknownId> = unknowns.iter().copied().map(UnknownId).collect();
        unknowns.retain(|id| problem.constraints.unknown(*id).kind != UnknownKind::Guard);
        let mut proposals = Proposals::default();
        if unknowns.is_empty() {
            return Ok(proposals);
        }
        let rows = self.rows(problem, &unknowns)?;
        for id in unknowns {
            let own = rows.iter().filter(|row| row[0] == Value::I32(id.0 as i32));
            let formals = &problem.constraints.unknown(id).formals;
            for row in own.take(MOST_PROPOSALS) {
                match formula::read(problem.theory, formals, &row[1]) {
                    Ok(formula) => proposals.formulas.push((id, formula)),
                    Err(why) if !proposals.ignored.contains(&why) => proposals.ignored.push(why),
                    Err(_) => {}
                }
            }
        }
        Ok(proposals)
    }

    fn rows(&self, problem: &Problem, unknowns: &[UnknownId]) -> Result<Vec<Vec<Value>>, Error> {
        if let Some(error) = self.timed_out.get() {
            return Err(error.clone());
        }
        let mut run = self.program.run();
        if let Some(deadline) = Instant::now().checked_add(self.timeout) {
            run.deadline(deadline);
        }
        facts::add(&mut run, problem, unknowns)?;
        match run.finish().map_err(in_users_text) {
            Ok(model) => model.rows("candidate"),
            Err(error) if error.kind == ErrorKind::Timeout => {
                Err(self.timed_out.get_or_init(|| error).clone())
            }
            Err(error) => Err(error),
        }
    }
}

/// The error with only its places in the user's text, which becomes part 0.
fn in_users_text(error: Error) -> Error {
    let own = |place: Place| (place.part == USERS_PART).then_some(Place { part: 0, ..place });
    let labels = error.labels.iter().filter_map(|(place, text)| Some((own(*place)?, text.clone())));
    let labels: Vec<(Place, String)> = labels.collect();
    let place = error.place.and_then(own).or(labels.first().map(|(place, _)| *place));
    Error { place, labels, ..error }
}
