//! Holds one call against a refinement type.

use catalyst_specs::logic::{Binder, Refined};
use catalyst_syntax::Span;

use super::{CALLS_PER_STEP, Logic, Meaning, Scope};
use crate::Breach;
use crate::datum::Datum;
use crate::machine::{Call, Env, Fault, Machine};

/// A refinement type, uncurried.
pub struct Signature<'p> {
    pub params: Vec<&'p Refined>,
    pub result: &'p Refined,
}

pub enum Verdict {
    Holds,
    Broken(Broken),
    Unknown,
}

pub struct Broken {
    pub conjunct: Span,
    pub notes: Vec<String>,
}

pub struct Judge<'m, 'p> {
    logic: Logic<'m, 'p>,
    signature: Signature<'p>,
    args: &'m [Datum],
    /// With all the parameters.
    scope: Scope,
}

impl<'p> Signature<'p> {
    pub fn of(refined: &'p Refined) -> Signature<'p> {
        let mut signature = Signature { params: Vec::new(), result: refined };
        while let Refined::Function { param, result, .. } = signature.result {
            signature.params.push(param);
            signature.result = result;
        }
        signature
    }

    pub fn arity(refined: &Refined) -> usize {
        match refined {
            Refined::Function { result, .. } => 1 + Signature::arity(result),
            _ => 0,
        }
    }

    pub fn has_precondition(refined: &Refined) -> bool {
        matches!(refined, Refined::Function { param, result, .. }
            if has_condition(param) || Signature::has_precondition(result))
    }

    pub fn takes_function(refined: &Refined) -> bool {
        matches!(refined, Refined::Function { param, result, .. }
            if has_function(param, |_| true) || Signature::takes_function(result))
    }

    /// Whether a function among the arguments, or within the result, has a condition of its own.
    pub fn constrains_function(refined: &Refined) -> bool {
        let Signature { params, result } = Signature::of(refined);
        params.into_iter().chain([result]).any(|part| has_function(part, has_condition))
    }
}

impl<'m, 'p> Judge<'m, 'p> {
    pub fn new(
        machine: &'m mut Machine<'p>,
        env: Env,
        refined: &'p Refined,
        args: &'m [Datum],
    ) -> Judge<'m, 'p> {
        let mut logic = Logic { machine, env, captures: 0, links: Vec::new() };
        let signature = Signature::of(refined);
        let scope = logic.bind_all(Scope::default(), &signature.params, args);
        Judge { logic, signature, args, scope }
    }

    /// Whether the caller has kept its side: the arguments meet their conditions, and those that
    /// are functions have kept to theirs.
    pub fn arguments(&mut self) -> Verdict {
        self.logic.given(&self.signature.params, self.args, self.scope)
    }

    /// Whether the result meets its condition, and the functions within it have kept to theirs.
    pub fn result(&mut self, result: &Datum) -> Verdict {
        self.value(self.signature.result, result)
    }

    /// Whether `datum` has the type `refined`, which may mention the parameters.
    pub fn value(&mut self, refined: &'p Refined, datum: &Datum) -> Verdict {
        let scope = self.logic.bind_refined(self.scope, refined, datum);
        self.logic.given(&[refined], std::slice::from_ref(datum), scope)
    }

    /// How the callee has certainly broken its side, if the caller has kept its own.
    pub fn callee_fault(&mut self, result: Option<&Datum>) -> Option<Fault> {
        let fault = self.misuse().or_else(|| {
            let Verdict::Broken(Broken { conjunct, notes }) = self.result(result?) else {
                return None;
            };
            Some(Fault { breach: Breach::Postcondition { conjunct }, notes })
        });
        fault.filter(|_| self.arguments().holds())
    }

    /// A call of a function argument that is outside its precondition.
    fn misuse(&mut self) -> Option<Fault> {
        for (refined, datum) in functions(&self.signature.params, self.args) {
            let params = Signature::of(refined).params;
            let calls = self.logic.calls(refined, datum).unwrap_or_default();
            for call in calls.into_iter().filter(|call| call.is_certain) {
                let scope = self.logic.bind_all(self.scope, &params, &call.args);
                if let Verdict::Broken(Broken { conjunct, notes }) =
                    self.logic.given(&params, &call.args, scope)
                {
                    let breach = Breach::Precondition { callee: None, call: call.site, conjunct };
                    return Some(Fault { breach, notes });
                }
            }
        }
        None
    }
}

impl Verdict {
    pub fn holds(&self) -> bool {
        matches!(self, Verdict::Holds)
    }

    fn and(self, other: impl FnOnce() -> Verdict) -> Verdict {
        match self {
            Verdict::Holds => other(),
            Verdict::Broken(_) => self,
            Verdict::Unknown => match other() {
                Verdict::Holds => Verdict::Unknown,
                verdict => verdict,
            },
        }
    }
}

impl<'p> Logic<'_, 'p> {
    /// Whether whoever gave these values has kept to their types, their names being bound already.
    fn given(&mut self, parts: &[&'p Refined], data: &[Datum], scope: Scope) -> Verdict {
        let mut verdict = self.meet(parts, scope);
        for (refined, datum) in functions(parts, data) {
            let Some(calls) = self.calls(refined, datum) else {
                verdict = verdict.and(|| Verdict::Unknown);
                continue;
            };
            for call in calls {
                verdict = verdict.and(|| self.answered(refined, &call, scope));
            }
        }
        verdict
    }

    /// Whether whoever received these values has called the functions among them as their types allow.
    fn used(&mut self, parts: &[&'p Refined], data: &[Datum], scope: Scope) -> Verdict {
        let mut verdict = Verdict::Holds;
        for (refined, datum) in functions(parts, data) {
            let Some(calls) = self.calls(refined, datum) else {
                verdict = verdict.and(|| Verdict::Unknown);
                continue;
            };
            let Signature { params, result: returned } = Signature::of(refined);
            for Call { args, result, .. } in calls {
                let scope = self.bind_all(scope, &params, &args);
                verdict = verdict.and(|| self.given(&params, &args, scope));
                verdict = verdict.and(|| self.used(&[returned], result.as_slice(), scope));
            }
        }
        verdict
    }

    /// Whether a function of type `refined` kept its side in this call, if its caller kept the other.
    fn answered(&mut self, refined: &'p Refined, call: &Call, scope: Scope) -> Verdict {
        let Signature { params, result: returned } = Signature::of(refined);
        let scope = self.bind_all(scope, &params, &call.args);
        // The functions that it was given may fail it because it misused them, so they are no excuse
        // for a misuse.
        let (allowed, answer) = match self.meet(&params, scope) {
            Verdict::Broken(_) => return Verdict::Holds,
            allowed => (allowed, self.used(&params, &call.args, scope)),
        };
        let (allowed, answer) = match &call.result {
            Some(result) if answer.holds() => {
                let inner = self.bind_refined(scope, returned, result);
                let answer = self.given(&[returned], std::slice::from_ref(result), inner);
                (
                    if answer.holds() { allowed } else { self.given(&params, &call.args, scope) },
                    answer,
                )
            }
            _ => (allowed, answer),
        };
        match (allowed, answer) {
            (Verdict::Broken(_), _) => Verdict::Holds,
            (Verdict::Unknown, Verdict::Broken(_)) => Verdict::Unknown,
            (_, answer) => answer,
        }
    }

    /// The full applications of a function, if they are known.
    fn calls(&mut self, refined: &Refined, function: &Datum) -> Option<Vec<Call>> {
        let Datum::Recorded(id) = function else {
            // One that has only just been made up has had none.
            return matches!(function, Datum::Function(_)).then(Vec::new);
        };
        self.machine.charge(self.machine.monitor.calls.len() / CALLS_PER_STEP).ok()?;
        let (calls, arity) = (&self.machine.monitor.calls, Signature::arity(refined));
        let full = calls.iter().filter(|call| call.function == *id && call.args.len() == arity);
        Some(full.cloned().collect())
    }

    /// Whether the conditions on values hold, their names being bound already.
    fn meet(&mut self, parts: &[&'p Refined], scope: Scope) -> Verdict {
        parts.iter().fold(Verdict::Holds, |verdict, part| match part {
            Refined::Base { conjuncts, .. } => {
                conjuncts.iter().fold(verdict, |verdict, conjunct| {
                    verdict.and(|| match self.holds(&conjunct.formula, scope) {
                        Some(true) => Verdict::Holds,
                        Some(false) => {
                            let notes = self.explain(&conjunct.formula, scope);
                            Verdict::Broken(Broken { conjunct: conjunct.span, notes })
                        }
                        None => Verdict::Unknown,
                    })
                })
            }
            Refined::Tuple(inner) => {
                verdict.and(|| self.meet(&inner.iter().collect::<Vec<_>>(), scope))
            }
            Refined::Function { .. } => verdict,
        })
    }

    fn bind_all(&mut self, scope: Scope, params: &[&Refined], args: &[Datum]) -> Scope {
        params
            .iter()
            .zip(args)
            .fold(scope, |scope, (param, arg)| self.bind_refined(scope, param, arg))
    }

    fn bind_refined(&mut self, scope: Scope, refined: &Refined, datum: &Datum) -> Scope {
        match (refined, datum) {
            (Refined::Base { binder, .. }, _) => self.bind_binder(scope, binder, datum),
            (Refined::Tuple(parts), Datum::Tuple(data)) => {
                self.bind_all(scope, &parts.iter().collect::<Vec<_>>(), data)
            }
            (Refined::Function { name: Some(name), .. }, _) => {
                self.bind(scope, name, Meaning::Datum(datum.clone()))
            }
            _ => scope,
        }
    }

    fn bind_binder(&mut self, scope: Scope, binder: &Binder, datum: &Datum) -> Scope {
        match (binder, datum) {
            (Binder::Name(name), _) => self.bind(scope, name, Meaning::Datum(datum.clone())),
            (Binder::Tuple(parts), Datum::Tuple(data)) => parts
                .iter()
                .zip(&**data)
                .fold(scope, |scope, (it, datum)| self.bind_binder(scope, it, datum)),
            _ => scope,
        }
    }
}

/// The values that are functions with conditions of their own. It looks into tuples.
fn functions<'p, 'd>(parts: &[&'p Refined], data: &'d [Datum]) -> Vec<(&'p Refined, &'d Datum)> {
    let is_wanted = |(part, _): &(&Refined, _)| has_function(part, has_condition);
    let mut pending: Vec<_> = parts.iter().copied().zip(data).filter(is_wanted).collect();
    let mut found = Vec::new();
    while let Some(pair) = pending.pop() {
        match pair {
            (Refined::Tuple(parts), Datum::Tuple(data)) => {
                pending.extend(parts.iter().zip(&**data).filter(is_wanted))
            }
            (Refined::Function { .. }, _) => found.push(pair),
            _ => {}
        }
    }
    found
}

/// Whether this is a function of which `test` holds, or a tuple with one.
fn has_function(refined: &Refined, test: fn(&Refined) -> bool) -> bool {
    match refined {
        Refined::Base { .. } => false,
        Refined::Tuple(parts) => parts.iter().any(|part| has_function(part, test)),
        Refined::Function { .. } => test(refined),
    }
}

fn has_condition(refined: &Refined) -> bool {
    match refined {
        Refined::Base { conjuncts, .. } => !conjuncts.is_empty(),
        Refined::Tuple(parts) => parts.iter().any(has_condition),
        Refined::Function { param, result, .. } => has_condition(param) || has_condition(result),
    }
}
