//! Partial applications. OCaml 4 matches each argument with its pattern at once, and OCaml 5.2 waits
//! for the last. The match may or may not have run yet, so its obligations are generated but its
//! facts are not assumed.

use catalyst_frontend::core::{
    Case, Expr, ExprKind, Label, Pattern, PatternKind, Statement, VarId,
};

use super::Checker;
use super::apply::lambdas;
use super::value::{Callee, Closure, Value};

/// A match that may belong to a parameter, and so run as soon as that is given.
struct Opening<'a> {
    /// The parameter, or another variable that the function starts by matching.
    subject: VarId,
    /// The subject, or for an optional parameter, its content or else its default.
    value: &'a Expr,
    pattern: &'a Pattern,
}

/// A function's parameters and openings, as far as the first code that is neither.
#[derive(Default)]
struct Head<'a> {
    params: Vec<VarId>,
    optional: Vec<VarId>,
    openings: Vec<Opening<'a>>,
}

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
        let head = Head::of(code);
        if head.openings.iter().all(|opening| self.program.is_inert(opening.pattern)) {
            return;
        }
        let mut env = env.clone();
        for (param, arg) in head.params.iter().zip(args) {
            env.bind(*param, Value::Term(self.reify(arg)));
        }
        let mut missing = head.params.get(args.len()..).unwrap_or_default().to_vec();
        self.later(|checker| {
            head.openings.iter().try_for_each(|opening| {
                if missing.contains(&opening.subject) {
                    missing.extend(opening.bound());
                    return Some(());
                }
                let value = checker.eval(opening.value, &env)?;
                checker.destructure(opening.pattern, value, &mut env)
            })
        });
        self.may_raise_anything();
    }

    /// How many arguments it takes before some of the code may run.
    pub(super) fn runs_after(&self, code: &Expr) -> usize {
        // Each variable, with the position of the parameter that it comes from.
        let mut sources: Vec<(VarId, usize)> = lambdas(code).map(|it| it.0).zip(0..).collect();
        let mut first = sources.len();
        for opening in Head::of(code).openings {
            let source = sources.iter().find(|(var, _)| *var == opening.subject);
            let Some(&(_, position)) = source else { continue };
            sources.extend(opening.bound().into_iter().map(|var| (var, position)));
            if !self.program.is_inert(opening.pattern) {
                first = first.min(position + 1);
            }
        }
        first
    }
}

impl Opening<'_> {
    fn bound(&self) -> Vec<VarId> {
        let mut found = Vec::new();
        self.pattern.walk(&mut |part| {
            if let PatternKind::Bind(var, _) = part.kind {
                found.push(var);
            }
        });
        found
    }
}

impl<'a> Head<'a> {
    fn of(mut code: &'a Expr) -> Self {
        let mut head = Head::default();
        while let Some(rest) = head.read(code) {
            code = rest;
        }
        head
    }

    /// Takes in the outermost form of the code, and gives what is within it.
    fn read(&mut self, code: &'a Expr) -> Option<&'a Expr> {
        match &code.kind {
            ExprKind::Lambda { param, label, body } => {
                self.params.push(*param);
                self.optional.extend(matches!(label, Label::Optional(_)).then_some(*param));
                Some(body)
            }
            ExprKind::Match { scrutinee, cases, handlers } if handlers.is_empty() => {
                let [Case { pattern, guard: None, body }] = &cases[..] else { return None };
                self.open(scrutinee, pattern).then_some(body)
            }
            ExprKind::Block { statements, result } => {
                let mut is_opening = |statement: &'a Statement| match statement {
                    Statement::Let(bindings) => bindings.iter().all(|binding| {
                        matches!(binding.value.kind, ExprKind::Match { .. })
                            && self.open(&binding.value, &binding.pattern)
                    }),
                    _ => false,
                };
                statements.iter().all(&mut is_opening).then_some(result)
            }
            _ => None,
        }
    }

    /// Says whether this match is an opening, and notes it if so.
    fn open(&mut self, value: &'a Expr, pattern: &'a Pattern) -> bool {
        let subject = match &value.kind {
            ExprKind::Var(var) => *var,
            ExprKind::Match { scrutinee, .. } => match scrutinee.kind {
                ExprKind::Var(var) if self.optional.contains(&var) => var,
                _ => return false,
            },
            _ => return false,
        };
        self.openings.push(Opening { subject, value, pattern });
        true
    }
}
