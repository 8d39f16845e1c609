//! The state of one symbolic run. Each submodule adds the rules for one kind of construct.

pub(crate) use apply::lambdas;
pub(crate) use describe::{calls, describe};
pub use instantiate::{columns, ground_relation, is_users_type, relation_with};
pub(crate) use summary::{Instance as SummaryKey, Summary};

mod apply;
mod attempt;
mod callback;
mod cells;
mod continuation;
mod contract;
mod definition;
mod describe;
mod expr;
mod failure;
mod foreign;
mod inexact;
mod instantiate;
mod labels;
mod list;
mod lookup;
mod loops;
mod matching;
mod partial;
mod path;
mod primitive;
mod raises;
mod read_off;
mod recursion;
mod refined;
mod safe;
mod scope;
mod simplify;
mod summary;
mod value;

use std::rc::Rc;
use std::sync::Arc;

use catalyst_frontend::core::{Expr, Program, Type, UnitId, VarId};
use catalyst_specs::logic::{Name, Spec, Specs, Substitution, Term};
use catalyst_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use self::cells::{Cell, CellId, Findings};
use self::path::Path;
use self::raises::{Exception, Raise};
use self::recursion::Instance;
use self::value::{Closure, Frame, Value};
use crate::{
    Constraints, Context, Fact, Goal, Index, Obligation, Reason, Subject, Task, Unknown, UnknownId,
};

/// After this many expressions, a run stops looking inside other top-level functions.
const SOFT_LIMIT: u32 = 20_000;
/// After this many, it gives up.
const HARD_LIMIT: u32 = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Check,
    /// Also follows the code of callees that have a spec, where that needs no induction.
    CheckThroughSpecs,
}

/// Receives the value of each branch, with the branch's span, while that branch's path is current.
/// A branch that raises does not call it.
type Then<'k, 'a> = &'k mut dyn FnMut(&mut Checker<'a>, Value<'a>, Span);

pub(crate) fn run<'a>(index: &'a Index<'a>, task: &Task<'a>, purpose: Purpose) -> Constraints {
    let checker = settle(index, task.subject, |checker| {
        if purpose == Purpose::CheckThroughSpecs {
            checker.sees_through = Some(task.unit);
            checker.strengthened = index.strengthened(task);
        }
        checker.check_task(task);
    });
    checker.out
}

/// A run starts from the best case: every local reference is tracked, and no loop changes
/// anything. It notes where that is wrong, and only a run with nothing new to note is kept.
fn settle<'a>(
    index: &'a Index<'a>,
    root: Subject,
    mut run: impl FnMut(&mut Checker<'a>),
) -> Checker<'a> {
    let mut findings = Findings::default();
    loop {
        let known = findings.count();
        let mut checker = Checker::new(index, root, findings);
        run(&mut checker);
        findings = std::mem::take(&mut checker.findings);
        if checker.is_spent() {
            checker.give_up(root);
            return checker;
        }
        if findings.count() == known {
            return checker;
        }
    }
}

struct Checker<'a> {
    index: &'a Index<'a>,
    program: &'a Program,
    specs: &'a Specs,
    /// The top-level definition that the run is of.
    code: Option<&'a Expr>,
    out: Constraints,
    path: Path,
    setting: Setting<'a>,
    findings: Findings,
    cells: Vec<Cell>,
    /// Each read (`false`) and write (`true`) of a tracked cell so far.
    accesses: Vec<(CellId, bool)>,
    instances: Vec<Instance<'a>>,
    raises: Vec<Raise>,
    /// What each exception that the run has built was made of.
    exceptions: FxHashMap<Term, Exception>,
    /// The top-level values that have been looked up, by their type there.
    globals: FxHashMap<(VarId, Type, Certainty), Value<'a>>,
    /// The variables of the logic made so far, in order, less those of top-level values.
    constants: Vec<(Name, Type)>,
    names_made: u32,
    /// Closures whose code has to be checked even if nothing calls them.
    closures: Vec<(Rc<Closure<'a>>, Path, Setting<'a>)>,
    entered: FxHashSet<*const Expr>,
    /// Functions that were not followed but checked for any argument: for whom, and at which type.
    summarised: FxHashSet<(Subject, VarId, Type)>,
    /// One for each application of a library functor, by its first argument.
    functor_guards: FxHashMap<Option<VarId>, UnknownId>,
    /// The next recursive function is to get a spec that mentions only its own parameters.
    is_describing: bool,
    watch: Option<describe::Watch<'a>>,
    /// The unit whose functions are followed even if they have a spec.
    sees_through: Option<UnitId>,
    /// The recursive functions that are followed in their own proofs, to strengthen the induction.
    strengthened: Vec<VarId>,
    /// Present while the run is making a summary.
    draft: Option<summary::Draft>,
    /// Whether integers have 63 bits. SML's `IntInf.int` is an `int` here, so there they do not.
    has_machine_integers: bool,
    steps: u32,
    most_steps: u32,
}

/// What holds for the extent of a part of the run, whatever code that part reaches.
#[derive(Clone)]
struct Setting<'a> {
    /// The innermost definition that is being checked for its own sake.
    root: Subject,
    /// The spec that it is being checked against.
    spec: Option<&'a Spec>,
    entry: Option<usize>,
    /// What that spec's names and types stand for.
    types: Rc<Substitution>,
    /// Cells before this one belong to code that may have moved on by the time this code runs.
    barrier: CellId,
    /// How many top-level values are being evaluated, one for another.
    global_depth: u32,
    certainty: Certainty,
}

/// Whether the top-level values that the code names have certainly been computed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Certainty {
    Certain,
    /// The code is only what a name may mean, such as the copy of a functor that may be shadowed.
    Speculative,
}

impl<'a> Checker<'a> {
    fn new(index: &'a Index<'a>, root: Subject, findings: Findings) -> Self {
        Checker {
            index,
            program: index.program,
            specs: index.specs,
            code: None,
            out: Constraints::default(),
            path: Path::default(),
            setting: Setting {
                root,
                spec: None,
                entry: None,
                types: Rc::default(),
                barrier: 0,
                global_depth: 0,
                certainty: Certainty::Certain,
            },
            findings,
            cells: Vec::new(),
            accesses: Vec::new(),
            instances: Vec::new(),
            raises: Vec::new(),
            exceptions: FxHashMap::default(),
            globals: FxHashMap::default(),
            constants: Vec::new(),
            names_made: 0,
            closures: Vec::new(),
            entered: FxHashSet::default(),
            summarised: FxHashSet::default(),
            functor_guards: FxHashMap::default(),
            is_describing: false,
            watch: None,
            sees_through: None,
            strengthened: Vec::new(),
            draft: None,
            has_machine_integers: index.options.overflow && !index.is_sml(root),
            steps: 0,
            most_steps: HARD_LIMIT,
        }
    }

    fn is_spent(&self) -> bool {
        self.steps >= self.most_steps
    }

    /// A value about which nothing is known.
    fn fresh(&mut self, text: &str, ty: &Type) -> Term {
        if let Type::Tuple(parts) = ty {
            return Term::tuple(parts.iter().map(|part| self.fresh(text, part)).collect());
        }
        let name = self.fresh_name(text.into());
        self.constants.push((name.clone(), ty.clone()));
        Term::var(name, ty.clone())
    }

    fn fresh_name(&mut self, text: Arc<str>) -> Name {
        self.names_made += 1;
        Name { id: Name::FIRST_SPARE + self.names_made, text }
    }

    fn new_unknown(&mut self, unknown: Unknown) -> UnknownId {
        self.abandon_draft();
        self.out.unknowns.push(unknown);
        UnknownId(self.out.unknowns.len() as u32 - 1)
    }

    /// Runs `action` on a branch of its own, which leaves no facts behind.
    fn aside<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.path.clone(), self.setting.clone());
        let result = action(self);
        (self.path, self.setting) = saved;
        result
    }

    /// Like [`Checker::aside`], for code that may run at any later time.
    fn later<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark_raises();
        let result = self.aside(|checker| {
            checker.setting.barrier = checker.cells.len();
            action(checker)
        });
        self.retract_raises(mark);
        result
    }

    /// Like [`Checker::later`], for code that may not be what runs. It leaves no global fact either.
    fn speculating<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.later(|checker| {
            checker.setting.certainty = Certainty::Speculative;
            action(checker)
        })
    }

    /// Leaves an obligation that no fact and no callee can discharge.
    fn give_up(&mut self, subject: Subject) {
        self.out.obligations.push(Obligation {
            context: Context::default(),
            subject,
            reason: Reason::TooLarge,
            span: self.index.span_of(subject),
            goals: vec![Goal::plain(Term::bool(false))],
            unknowns: Vec::new(),
            through: None,
            entry: None,
        });
    }

    fn demand(&mut self, frame: &Frame, reason: Reason, span: Span, formula: Term) {
        self.demand_all(frame, reason, span, vec![Goal::plain(formula)], Vec::new());
    }

    fn demand_all(
        &mut self,
        frame: &Frame,
        reason: Reason,
        span: Span,
        goals: Vec<Goal>,
        unknowns: Vec<UnknownId>,
    ) {
        if self.is_demanded(frame, &reason) && !goals.is_empty() {
            self.oblige(frame, reason, span, goals, unknowns);
        }
    }

    fn oblige(
        &mut self,
        frame: &Frame,
        reason: Reason,
        span: Span,
        goals: Vec<Goal>,
        unknowns: Vec<UnknownId>,
    ) {
        let mut context = self.context();
        if !frame.callers.is_empty() {
            context.callers = Some(self.out.facts.len());
            let callees = frame.callers.clone();
            self.out.facts.push(Fact { callees, ..Fact::plain(Term::bool(true)) });
        }
        let (subject, entry, span) =
            (frame.subject, self.setting.entry, frame.site.unwrap_or(span));
        self.out.obligations.push(Obligation {
            context,
            subject,
            reason,
            span,
            goals,
            unknowns,
            through: frame.through,
            entry,
        });
    }

    fn is_demanded(&self, frame: &Frame, reason: &Reason) -> bool {
        let options = self.index.options;
        let is_users = frame.site.is_none() && !frame.is_trusted;
        match reason {
            _ if frame.is_muted && frame.through.is_none() => false,
            // A local spec is the concern of the definition around it.
            Reason::Postcondition(_) if frame.is_muted => false,
            Reason::Overflow => options.overflow && !frame.is_trusted,
            Reason::Postcondition(_) => is_users,
            Reason::Assertion => is_users && (options.safety || frame.has_spec),
            Reason::MatchFailure { .. } | Reason::DivisionByZero | Reason::Partial { .. } => {
                (is_users || frame.forwards && !frame.is_trusted) && options.safety
            }
            _ => frame.site.is_none(),
        }
    }
}
