//! What checking a definition yields: a tree of facts, with obligations and clauses at its nodes.

use std::sync::Arc;

use catalyst_frontend::core::{Literal, VarId};
use catalyst_specs::logic::{Name, Term, TermKind};
use catalyst_syntax::Span;

#[derive(Debug, Default)]
pub struct Constraints {
    pub facts: Vec<Fact>,
    /// Facts about top-level values, which hold on every path.
    pub globals: Vec<Fact>,
    pub obligations: Vec<Obligation>,
    pub unknowns: Vec<Unknown>,
    pub clauses: Vec<Clause>,
    /// One for each spec that was checked.
    pub entries: Vec<Entry>,
    /// What the program calls these terms.
    pub names: Vec<(Term, Arc<str>)>,
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub parent: Option<usize>,
    pub formula: Term,
    /// The callees whose specs gave it. A callee with no usable spec gives `true`.
    pub callees: Vec<VarId>,
    /// The unknowns that it mentions.
    pub unknowns: Vec<UnknownId>,
}

/// A node of the tree of facts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Context {
    pub(crate) fact: Option<usize>,
    /// How many of the global facts had been established. Later ones may rest on this node.
    pub(crate) globals: usize,
    /// In a hidden function, a fact outside the tree that lists the calls in progress.
    pub(crate) callers: Option<usize>,
}

/// The definition whose status an obligation decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Subject {
    Named(VarId),
    /// `let () = ..`, by the span of its pattern.
    Anonymous(Span),
}

#[derive(Clone, Debug)]
pub struct Obligation {
    pub context: Context,
    pub subject: Subject,
    pub reason: Reason,
    /// The code at fault if a goal fails.
    pub span: Span,
    pub goals: Vec<Goal>,
    /// The unknowns that the goals mention.
    pub unknowns: Vec<UnknownId>,
    /// Set if the code at fault is in another top-level function.
    pub through: Option<Through>,
    /// The entry whose parameters lead here.
    pub entry: Option<usize>,
}

/// A call of an exported function with no spec. That function is checked for any argument, so
/// its obligations fall to this caller only if that check fails or does not cover the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Through {
    pub callee: VarId,
    /// Where the caller names it.
    pub span: Span,
    /// Its own check assumed that comparisons are exact, as they are at this call's types.
    pub is_covered: bool,
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub formula: Term,
    /// The conjunct of a spec that it comes from.
    pub span: Option<Span>,
    /// That conjunct at the types of the call, with the spec's own names for the values.
    pub template: Option<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The result of the definition with this spec.
    Postcondition(VarId),
    /// The arguments of a call. `passed_on` if the callee was stored or passed instead, and so may
    /// get any arguments.
    Precondition {
        callee: Arc<str>,
        passed_on: bool,
    },
    /// The result of a function that was passed to `callee`.
    Callback {
        callee: Arc<str>,
    },
    /// No spec of the callee fits the types of the call.
    WrongInstance {
        callee: Arc<str>,
    },
    /// One of several specs, or of the instantiations that were tried, must fit.
    NoSpecMet {
        callee: Arc<str>,
        has_relation_variables: bool,
    },
    Assertion,
    MatchFailure {
        missing: String,
    },
    DivisionByZero,
    /// A library function that raises outside its `safe` spec.
    Partial {
        callee: Arc<str>,
    },
    Overflow,
    /// Code outside the subset. Its goal is `false`.
    Unsupported {
        uses: String,
    },
    /// The checker gave up on the definition. Its goal is `false`.
    TooLarge,
}

/// The start of a definition's body, with its preconditions assumed.
#[derive(Clone, Debug)]
pub struct Entry {
    pub subject: Subject,
    /// Which of the definition's specs, if it has any.
    pub spec: Option<usize>,
    pub params: Vec<Term>,
    /// The context where the definition stands.
    pub outside: Context,
    pub preconditions: Vec<Term>,
    /// In terms of `params` and of the spec's own names for the result.
    pub postconditions: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnknownId(pub u32);

/// A formula that inference must find. Facts mention it through [`UnknownId::apply`].
#[derive(Clone, Debug)]
pub struct Unknown {
    pub kind: UnknownKind,
    /// The helper, the loop or the call.
    pub span: Span,
    /// The names of a helper's parameters.
    pub params: Vec<Arc<str>>,
    pub formals: Vec<Formal>,
    /// The conditions and constants in the code that it describes, over its formals.
    pub conditions: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownKind {
    /// What holds of the arguments of a recursive helper, for one call from outside it.
    Precondition(VarId),
    Postcondition(VarId),
    /// What holds of the argument, or of the result, of a function that a helper is passed.
    Continuation,
    LoopInvariant,
    /// Whether a call meets one spec under one instantiation. It is `true` or `false`.
    Guard,
}

#[derive(Clone, Debug)]
pub struct Formal {
    /// A variable of the logic.
    pub term: Term,
    pub role: Role,
    /// What a fixed formal stands for in the code. Otherwise the same as `term`.
    pub value: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A parameter that every recursive call passes on unchanged.
    Static,
    /// Another value that the code mentions, and that is the same in every iteration.
    Fixed,
    /// The first value of something that changes, or a parameter of the enclosing definition.
    Initial,
    Input,
    Output,
}

/// In its context, the head must hold.
#[derive(Clone, Debug)]
pub struct Clause {
    pub context: Context,
    pub unknown: UnknownId,
    pub head: Head,
}

#[derive(Clone, Debug)]
pub enum Head {
    /// The unknown holds of these arguments.
    Holds(Vec<Term>),
    /// The guard is false unless these hold.
    Requires(Vec<Term>),
}

/// No predicate of a user's can have this name.
const UNKNOWN: &str = "?";

impl UnknownId {
    /// A placeholder that substitution treats as any other formula.
    pub fn apply(self, args: &[Term]) -> Term {
        let args = [Term::int(self.0.into())].into_iter().chain(args.iter().cloned()).collect();
        Term::formula(TermKind::Predicate { name: UNKNOWN.into(), args, body: Term::bool(true) })
    }

    /// The inverse of [`UnknownId::apply`].
    pub fn recognise(term: &Term) -> Option<(UnknownId, &[Term])> {
        let TermKind::Predicate { name, args, .. } = &*term.kind else { return None };
        match (&**name, &*args.first()?.kind) {
            (UNKNOWN, TermKind::Literal(Literal::Int(id))) => {
                Some((UnknownId(*id as u32), &args[1..]))
            }
            _ => None,
        }
    }
}

impl Goal {
    pub(crate) fn plain(formula: Term) -> Self {
        Goal { formula, span: None, template: None }
    }
}

impl Obligation {
    /// The most general forms of the goals, from which inference makes candidates.
    pub fn templates(&self) -> impl Iterator<Item = Term> {
        self.goals.iter().map(|goal| goal.template.as_ref().unwrap_or(&goal.formula).clone())
    }
}

impl Formal {
    pub(crate) fn new(term: Term, role: Role) -> Self {
        Formal { value: term.clone(), term, role }
    }

    pub fn name(&self) -> &Name {
        match &*self.term.kind {
            TermKind::Var(name) => name,
            _ => unreachable!("a formal is a variable"),
        }
    }
}

impl Constraints {
    /// The facts that hold at a node, oldest first.
    pub fn facts_at(&self, context: Context) -> Vec<&Fact> {
        let path = std::iter::successors(context.fact, |id| self.facts[*id].parent);
        let mut facts: Vec<&Fact> = path.map(|id| &self.facts[id]).collect();
        facts.extend(self.globals[..context.globals].iter().rev());
        facts.reverse();
        facts
    }

    /// The definitions that fail with the obligation's subject: those whose calls led to a hidden
    /// function, and the variables with specs whose value the code computes.
    pub fn callers_of(&self, obligation: &Obligation) -> &[VarId] {
        obligation.context.callers.map_or(&[], |fact| &self.facts[fact].callees)
    }

    pub fn unknown(&self, id: UnknownId) -> &Unknown {
        &self.unknowns[id.0 as usize]
    }
}
