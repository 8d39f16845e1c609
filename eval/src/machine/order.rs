//! What the language leaves open: the order of operands, and when a parameter meets its pattern.
//!
//! The machine can make these choices either way, so a counterexample can be tried under each.

use catalyst_frontend::core::{Case, Expr, ExprKind, Pattern, PatternKind, VarId};
use catalyst_syntax::Span;

use super::{Env, Machine, Stop, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Schedule {
    /// That of OCaml 4's bytecode, where a partial application matches the arguments that it has.
    #[default]
    Usual,
    /// As in OCaml 5.2, patterns wait for the function's last argument.
    LatePatterns,
    /// Operands go in the opposite order.
    Reversed,
    /// Each group of operands goes either way, as this seed decides.
    Mixed(u64),
}

/// In a scope, this bit and a parameter's id say that the parameter has met its pattern already.
const MATCHED: u32 = 1 << 30;

impl<'p> Machine<'p> {
    /// Whether the operands at `span` go from left to right. `usual` is what OCaml's bytecode does.
    pub(super) fn is_forward(&mut self, span: Span, usual: bool) -> bool {
        match self.schedule {
            _ if self.is_sml(span) => true,
            Schedule::Usual | Schedule::LatePatterns => usual,
            _ if self.is_library(span) => usual,
            Schedule::Reversed => !usual,
            Schedule::Mixed(seed) => {
                fastrand::Rng::with_seed(seed << 32 | u64::from(span.start ^ span.end << 12)).bool()
            }
        }
    }

    /// Evaluates two siblings, and returns their values in the order given.
    pub(super) fn eval_both(
        &mut self,
        [left, right]: [&'p Expr; 2],
        is_forward: bool,
        env: Env,
    ) -> Result<[Value<'p>; 2], Stop> {
        if is_forward {
            return Ok([self.eval(left, env)?, self.eval(right, env)?]);
        }
        let right = self.eval(right, env)?;
        Ok([self.eval(left, env)?, right])
    }

    /// Matches the arguments of a partial application, for which `rest` still has parameters. The
    /// core puts all the patterns of a function after its last parameter.
    pub(super) fn match_early(&mut self, mut rest: &'p Expr, mut env: Env) -> Result<Env, Stop> {
        let (next, is_sml) = (rest.span, self.is_sml(rest.span));
        if self.schedule == Schedule::LatePatterns && !is_sml {
            return Ok(env);
        }
        loop {
            rest = match &rest.kind {
                ExprKind::Lambda { body, .. } => body,
                ExprKind::Block { result, .. } => result,
                ExprKind::Match { scrutinee, cases, .. } => {
                    let [Case { pattern, guard: None, body }] = &cases[..] else { return Ok(env) };
                    // SML waits for all the parameters of one `fun`, but not for those of its result.
                    if !(is_sml && next.contains(pattern.span)) {
                        env = self.match_parameter(scrutinee, pattern, env)?;
                    }
                    body
                }
                _ => return Ok(env),
            };
        }
    }

    /// Whether [`Self::match_early`] has already matched this scrutinee.
    pub(super) fn is_matched(&self, scrutinee: &Expr, env: Env) -> bool {
        self.has_matched_early
            && matches!(scrutinee.kind, ExprKind::Var(var) if self.heap.find(env, var.0 | MATCHED).is_some())
    }

    /// Whether what the pattern sees of a value can change.
    pub(super) fn reads_state(&self, pattern: &Pattern) -> bool {
        let mut found = false;
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::Array(_) => found = true,
            PatternKind::Construct(id, _) => {
                found |= self.program.constructor(*id).fields.iter().any(|field| field.mutable);
            }
            _ => {}
        });
        found
    }

    fn match_parameter(
        &mut self,
        scrutinee: &Expr,
        pattern: &'p Pattern,
        env: Env,
    ) -> Result<Env, Stop> {
        // A parameter that is a pattern has a name that no code can mention.
        let given = |expr: &Expr| -> Option<(VarId, Value<'p>)> {
            let ExprKind::Var(var) = expr.kind else { return None };
            let is_pattern = &*self.program.variable(var).name == "_";
            Some((var, self.heap.find(env, var.0).filter(|_| is_pattern)?))
        };
        if self.program.is_inert(pattern) || self.is_matched(scrutinee, env) {
            return Ok(env);
        }
        let Some((var, value)) = given(scrutinee) else {
            // When a parameter with a default is matched depends on the patterns after it.
            self.is_inexact |= matches!(&scrutinee.kind, ExprKind::Match { scrutinee, .. } if given(scrutinee).is_some());
            return Ok(env);
        };
        self.has_matched_early = true;
        match self.matches(pattern, value, env)? {
            Some(env) => Ok(self.heap.bind(env, var.0 | MATCHED, Value::UNIT)),
            None => self.match_failure(pattern.span, "Match"),
        }
    }
}
