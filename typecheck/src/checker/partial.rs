//! Partial applications. OCaml 4 matches each argument with its pattern at once, and OCaml 5.2 waits
//! for the last. So such a match owes what it may, and shows nothing.

use catalyst_frontend::core::{Expr, ExprKind, Pattern, PatternKind, Statement, VarId};

use super::Checker;
use super::apply::lambdas;
use super::value::{Callee, Closure, Env, Value};

impl<'a> Checker<'a> {
    pub(super) fn match_early(&mut self, closure: &Closure<'a>, args: &[Value<'a>]) {
        let (code, env) = match &closure.callee {
            Callee::Lambda { code, env, .. } => (*code, env),
            Callee::Recursive { group, member, env, .. } => (&group[*member].1, env),
            Callee::Recurring { instance, member } => {
                let instance = &self.instances[*instance];
                (instance.code(*member), &instance.env)
            }
            _ => return,
        };
        if opening_matches(code).all(|(_, pattern)| self.program.is_inert(pattern)) {
            return;
        }
        let mut env = env.clone();
        let args: Vec<_> = args.iter().map(|arg| Value::Term(self.reify(arg))).collect();
        self.aside(|checker| {
            for (param, arg) in super::recursion::parameters(code).into_iter().zip(args) {
                env.bind(param, arg);
            }
            checker.match_those_at_hand(code, env)
        });
        self.may_raise_anything();
    }

    /// How many arguments it takes before some of the code may run.
    pub(super) fn runs_after(&self, code: &Expr) -> usize {
        let is_tested = |param: VarId| {
            opening_matches(code).any(|(scrutinee, pattern)| {
                matches!(scrutinee.kind, ExprKind::Var(var) if var == param)
                    && !self.program.is_inert(pattern)
            })
        };
        let first = lambdas(code).position(|(param, _)| is_tested(param));
        first.map_or_else(|| lambdas(code).count(), |position| position + 1)
    }

    fn match_those_at_hand(&mut self, code: &'a Expr, mut env: Env<'a>) -> Option<()> {
        for (scrutinee, pattern) in opening_matches(code) {
            let ExprKind::Var(var) = scrutinee.kind else { continue };
            if env.get(var).is_some() || self.index.definition(var).is_some() {
                let value = self.eval(scrutinee, &env)?;
                self.destructure(pattern, value, &mut env)?;
            }
        }
        Some(())
    }
}

/// The matches of one case with which a function starts, among its parameters and their defaults.
fn opening_matches(code: &Expr) -> impl Iterator<Item = (&Expr, &Pattern)> {
    fn step(code: &Expr) -> Option<(Option<(&Expr, &Pattern)>, &Expr)> {
        match &code.kind {
            ExprKind::Lambda { body, .. } => Some((None, body)),
            ExprKind::Match { scrutinee, cases, handlers } if handlers.is_empty() => {
                let [only] = &cases[..] else { return None };
                only.guard.is_none().then_some((Some((scrutinee, &only.pattern)), &only.body))
            }
            ExprKind::Block { statements, result } if statements.iter().all(is_default) => {
                Some((None, result))
            }
            _ => None,
        }
    }
    std::iter::successors(step(code), |(_, rest)| step(rest)).filter_map(|(found, _)| found)
}

fn is_default(statement: &Statement) -> bool {
    let Statement::Let(bindings) = statement else { return false };
    bindings.iter().all(|binding| {
        matches!(binding.pattern.kind, PatternKind::Bind(..))
            && matches!(binding.value.kind, ExprKind::Match { .. })
    })
}
