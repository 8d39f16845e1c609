//! Questions about formulas. Each is asked once in a run.
//!
//! The built-in solver takes Booleans, integers, and uninterpreted sorts and functions. All else
//! goes as text to z3 or cvc5.

mod model;
mod script;
mod sorts;
mod terms;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use catalyst_smt::{Answer, Limit, Session, Solver, SolverChoice, SolverError, Unknown};
use rustc_hash::FxHashMap;

use crate::definitions::{Constructor, Role};
use crate::error::{Error, ErrorKind, Outcome};
use crate::eval::Context;
use crate::types::{Type, TypeId};
use crate::value::{Node, Value, lock};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Query {
    pub formulas: Vec<Value>,
    /// Whether it is about the negation of the formulas' conjunction.
    pub negated: bool,
    pub limit: Option<Duration>,
    pub wants_model: bool,
}

#[derive(Clone)]
pub enum Reply {
    Sat(Option<Value>),
    Unsat,
    Unknown(Unknown),
}

#[derive(Default)]
pub struct Solvers {
    pub choice: SolverChoice,
    replies: Mutex<FxHashMap<Query, Reply>>,
    /// A thread takes one for the length of a question, so there is at most one for each thread.
    idle: Mutex<Vec<Pair>>,
}

/// Each starts when it is first needed.
#[derive(Default)]
struct Pair {
    builtin: Option<Box<dyn Solver>>,
    session: Option<Session>,
}

/// Formula variables and their values.
type Assignment = Vec<[Value; 2]>;

impl Solvers {
    pub fn ask(&self, context: &Context, query: Query) -> Outcome<Reply> {
        if let Some(reply) = lock(&self.replies).get(&query) {
            return Ok(reply.clone());
        }
        let mut pair = lock(&self.idle).pop().unwrap_or_default();
        let result = self.decide(context, &query, &mut pair);
        lock(&self.idle).push(pair);
        context.check_deadline()?;
        let reply = match result? {
            (Answer::Unsat, _) => Reply::Unsat,
            (Answer::Unknown(why), _) => Reply::Unknown(why),
            (Answer::Sat, mut assignment) => Reply::Sat(query.wants_model.then(|| {
                assignment.sort_by(|a, b| context.store.compare(a[0], b[0]));
                context.store.intern(Node::Model(assignment.concat().into()))
            })),
        };
        Ok(lock(&self.replies).entry(query).or_insert(reply).clone())
    }

    /// Ends the solvers' processes. The replies are kept.
    pub fn stop(&self) {
        lock(&self.idle).clear();
    }

    fn decide(
        &self,
        context: &Context,
        query: &Query,
        pair: &mut Pair,
    ) -> Outcome<(Answer, Assignment)> {
        let own = query.limit.and_then(|limit| Instant::now().checked_add(limit));
        let limit =
            Limit { deadline: own.into_iter().chain(context.deadline).min(), ..Limit::NONE };
        if self.choice == SolverChoice::Builtin
            && let Some(problem) = terms::Problem::new(context, query)
        {
            let solver = match &mut pair.builtin {
                Some(solver) => solver,
                empty => empty.insert(self.choice.start()?),
            };
            return problem.solve(&mut **solver, limit, query.wants_model);
        }
        let script = script::Script::new(context, query)?;
        let session = match &mut pair.session {
            Some(session) => session,
            empty => empty.insert(self.choice.session()?),
        };
        session.push();
        session.send(&script.text);
        let result = session.check(&[], limit).map_err(Box::from).and_then(|answer| {
            let wanted = answer == Answer::Sat && query.wants_model;
            Ok((answer, if wanted { model::read(context, &script, session)? } else { vec![] }))
        });
        session.pop();
        result
    }
}

impl From<SolverError> for Box<Error> {
    fn from(error: SolverError) -> Self {
        Error::new(ErrorKind::Solver, error.to_string())
    }
}

/// The sorts of the arguments of a constructor's application, which has the sort `sort`.
fn argument_sorts(constructor: &Constructor, sort: &Type) -> Vec<Type> {
    if constructor.role == Role::Tuple {
        return sort.args().to_vec();
    }
    let signature = &constructor.signature;
    let mut params = signature.quantified[..constructor.params.len()].to_vec();
    let mut values = constructor.params.clone();
    let mut pairs = vec![(signature.result.erased(), sort.clone())];
    while let Some((general, actual)) = pairs.pop() {
        if let Type::Param(id) = general {
            params.push(id);
            values.push(actual);
        } else {
            pairs.extend(general.args().iter().cloned().zip(actual.args().iter().cloned()));
        }
    }
    signature.args.iter().map(|arg| arg.erased().substitute(&params, &values)).collect()
}

fn truth() -> Type {
    TypeId::BOOL.plain()
}
