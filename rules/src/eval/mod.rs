//! Evaluation: expressions, joins and the semi-naive fixpoint.

mod builtins;
mod expr;
mod fixpoint;
mod join;
mod numbers;
mod plans;
mod sets;

use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use rustc_hash::FxHashMap;

pub use fixpoint::{Outside, evaluate};

use crate::definitions::Definitions;
use crate::error::{Error, ErrorKind, Outcome};
use crate::ir::FunctionId;
use crate::plan::Clause;
use crate::solver::Solvers;
use crate::table::Table;
use crate::value::{Store, Value, Values, lock};

type Print = dyn Fn(&str) + Send + Sync;

/// What all the threads of a run share.
pub struct Context {
    pub defs: Arc<Definitions>,
    /// One for each of `Definitions::set_rules`.
    pub set_clauses: Arc<[Arc<Clause>]>,
    pub store: Store,
    pub threads: usize,
    pub deadline: Option<Instant>,
    pub solvers: Solvers,
    /// Where `print` writes.
    pub printer: Option<Box<Print>>,
    pool: OnceLock<Option<rayon::ThreadPool>>,
    memo: Mutex<FxHashMap<Memo, Value>>,
    /// The values of functions without parameters.
    constants: Vec<OnceLock<Value>>,
}

/// Work that is done once in a run.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Memo {
    Host(FunctionId, Values),
    /// The relation, the known columns, the gathered columns and the known values.
    Gather(usize, u64, u64, Values),
    Solve(Value),
    /// The facts of a rule set, for one predicate or for all.
    Facts(Value, Option<Arc<str>>),
}

/// The functions that the host has given. They run on the host's thread alone.
pub trait Host {
    fn call(&self, context: &Context, function: FunctionId, args: &[Value]) -> Outcome<Value>;
}

/// One thread's state.
pub struct Machine<'m> {
    context: &'m Context,
    defs: &'m Definitions,
    store: &'m Store,
    /// The top-level relations.
    top: &'m [Table],
    host: Option<&'m dyn Host>,
    /// Whether a `solve` may use other threads.
    alone: bool,
    /// The frames. A rule's is the first.
    stack: Vec<Value>,
    base: usize,
    depth: usize,
    /// Steps until the clock is next read.
    fuel: usize,
    /// How often the solver has been asked.
    pub questions: usize,
    patterns: FxHashMap<Value, regex_lite::Regex>,
}

impl Context {
    pub fn new(defs: Arc<Definitions>, set_clauses: Arc<[Arc<Clause>]>, store: Store) -> Self {
        Self {
            constants: vec![OnceLock::new(); defs.functions.len()],
            defs,
            set_clauses,
            store,
            threads: 1,
            deadline: None,
            solvers: Solvers::default(),
            printer: None,
            pool: OnceLock::new(),
            memo: Mutex::default(),
        }
    }

    /// An empty table for each relation.
    pub fn tables(&self, threads: usize) -> Vec<Table> {
        self.defs.relations.iter().map(|relation| Table::new(relation.width(), threads)).collect()
    }

    pub fn check_deadline(&self) -> Outcome<()> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => {
                Err(Error::new(ErrorKind::Timeout, "the time ran out before a fixpoint"))
            }
            _ => Ok(()),
        }
    }

    /// Runs `work` on each of the run's threads, the caller's among them.
    fn on_every_thread(&self, work: impl Fn() + Sync) {
        // The caller can do all the work, so a pool that does not start is only slower.
        let start = || rayon::ThreadPoolBuilder::new().num_threads(self.threads - 1).build().ok();
        match self.pool.get_or_init(start) {
            Some(pool) => pool.in_place_scope(|scope| {
                (1..self.threads).for_each(|_| scope.spawn(|_| work()));
                work();
            }),
            None => work(),
        }
    }

    /// The lock is not held during the work. If two threads race, the first answer stands.
    fn memoised(&self, key: Memo, work: impl FnOnce() -> Outcome<Value>) -> Outcome<Value> {
        if let Some(value) = lock(&self.memo).get(&key) {
            return Ok(*value);
        }
        let value = work()?;
        Ok(*lock(&self.memo).entry(key).or_insert(value))
    }
}

impl<'m> Machine<'m> {
    pub fn new(context: &'m Context, top: &'m [Table]) -> Self {
        Self {
            context,
            defs: &context.defs,
            store: &context.store,
            top,
            host: None,
            alone: false,
            stack: vec![],
            base: 0,
            depth: 0,
            fuel: 0,
            questions: 0,
            patterns: FxHashMap::default(),
        }
    }

    /// Makes the first frame.
    pub fn start_frame(&mut self, size: usize) {
        self.stack.clear();
        self.stack.resize(size, Value::UNIT);
    }

    /// Counts work, and now and then reads the clock.
    #[inline]
    fn spend(&mut self, steps: usize) -> Outcome<()> {
        match self.fuel.checked_sub(steps) {
            Some(rest) => self.fuel = rest,
            None => {
                self.fuel = 4096;
                self.context.check_deadline()?;
            }
        }
        Ok(())
    }
}

/// The checker rules this out.
fn ill_typed() -> Box<Error> {
    Error::new(ErrorKind::Evaluation, "internal error: a value does not have its type")
}
