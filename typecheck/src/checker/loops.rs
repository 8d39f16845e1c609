//! The rules for loops. The invariant is an unknown over the cells that the loop writes.

use catalyst_frontend::core::{Expr, Type, VarId};
use catalyst_specs::logic::{Arithmetic, Comparison, Term};

use super::Checker;
use super::cells::CellId;
use super::scope::Fixed;
use super::value::{Env, Value};
use crate::{Clause, Head, Role, Unknown, UnknownId, UnknownKind};

/// A loop that writes no tracked cell needs none.
struct Invariant {
    unknown: Option<UnknownId>,
    fixed: Fixed,
    cells: Vec<CellId>,
    /// The lengths of the logs when the loop began.
    accesses: usize,
    facts: usize,
}

impl<'a> Checker<'a> {
    /// T-While: afterwards the invariant holds and the test has just failed.
    pub(super) fn while_loop(
        &mut self,
        whole: &'a Expr,
        condition: &'a Expr,
        body: &'a Expr,
        env: &Env<'a>,
    ) -> Option<Value<'a>> {
        let invariant = self.enter_loop(whole, None, env);
        let start = self.path.clone();
        let test = self.eval_term(condition, env);
        if let Some(test) = &test {
            self.aside(|checker| {
                checker.assume(test.clone());
                if checker.eval_term(body, env).is_some() {
                    checker.keep_invariant(&invariant, None);
                }
            });
        }
        self.aside(|checker| {
            checker.path = start;
            checker.leave_loop(whole, &invariant, env);
        });
        self.assume(test?.negated());
        Some(Value::unit())
    }

    /// T-For: the body knows that the index is within its bounds.
    pub(super) fn for_loop(
        &mut self,
        whole: &'a Expr,
        var: VarId,
        [from, to]: [&Term; 2],
        upward: bool,
        body: &'a Expr,
        env: &Env<'a>,
    ) -> Value<'a> {
        let (step, within, furthest) = match upward {
            true => (Arithmetic::Add, Comparison::LessEqual, Arithmetic::Max),
            false => (Arithmetic::Subtract, Comparison::GreaterEqual, Arithmetic::Min),
        };
        let next = |index: &Term| index.arithmetic(step, &Term::int(1));
        self.assume_machine_integers(&Term::tuple(vec![from.clone(), to.clone()]));
        let index = self.fresh(&self.program.variable(var).name, &Type::int());
        let invariant = self.aside(|checker| {
            let start = checker.path.clone();
            let invariant = checker.enter_loop(whole, Some([from, to, &index]), env);
            checker.assume(Term::all([from.compare(within, &index), index.compare(within, to)]));
            let mut env = env.clone();
            checker.bind(var, Value::Term(index.clone()), &mut env);
            if checker.eval_term(body, &env).is_some() {
                checker.keep_invariant(&invariant, Some(next(&index)));
            }
            checker.path = start;
            checker.leave_loop(whole, &invariant, &env);
            invariant
        });
        if let Some(unknown) = invariant.unknown {
            let last = from.arithmetic(furthest, &next(to));
            let state = [vec![last], self.forget(invariant.cells)].concat();
            self.assume_unknown(unknown, &invariant.fixed.args_with(&state));
        }
        Value::unit()
    }

    /// Demands the invariant, and moves to the start of an arbitrary iteration.
    fn enter_loop(
        &mut self,
        whole: &'a Expr,
        counter: Option<[&Term; 3]>,
        env: &Env<'a>,
    ) -> Invariant {
        let cells = self.carried_by(env.site(whole));
        let (accesses, facts) = (self.accesses.len(), self.out.facts.len());
        let mut fixed = Fixed::default();
        if cells.is_empty() {
            return Invariant { unknown: None, fixed, cells, accesses, facts };
        }
        let mut initial = self.contents(&cells);
        counter
            .iter()
            .flat_map(|terms| &terms[..2])
            .for_each(|bound| self.fix_term(&mut fixed, bound, "bound", Role::Fixed));
        self.fix_mentions(&mut fixed, whole, env, &cells, 0);
        initial
            .iter()
            .for_each(|content| self.fix_term(&mut fixed, content, "initial", Role::Initial));
        self.fix_parameters(&mut fixed);
        let mut current = self.forget(cells.iter().copied());
        if let Some([from, _, index]) = counter {
            initial.insert(0, from.clone());
            current.insert(0, index.clone());
        }
        let formals = fixed.formals_with(&current, &[]);
        let span = env.frame.site.unwrap_or(whole.span);
        let unknown = self.new_unknown(Unknown {
            kind: UnknownKind::LoopInvariant,
            span,
            params: Vec::new(),
            formals,
            conditions: Vec::new(),
        });
        self.out.clauses.push(Clause {
            context: self.context(),
            unknown,
            head: Head::Holds(fixed.args_with(&initial)),
        });
        self.assume_unknown(unknown, &fixed.args_with(&current));
        Invariant { unknown: Some(unknown), fixed, cells, accesses, facts }
    }

    fn keep_invariant(&mut self, invariant: &Invariant, index: Option<Term>) {
        let Some(unknown) = invariant.unknown else { return };
        let state: Vec<Term> = index.into_iter().chain(self.contents(&invariant.cells)).collect();
        self.out.clauses.push(Clause {
            context: self.context(),
            unknown,
            head: Head::Holds(invariant.fixed.args_with(&state)),
        });
    }

    fn leave_loop(&mut self, whole: &'a Expr, invariant: &Invariant, env: &Env<'a>) {
        self.note_writes(env.site(whole), invariant.accesses);
        self.note_conditions(invariant.unknown.as_slice(), invariant.facts);
    }
}
