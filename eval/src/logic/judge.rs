//! Holds one call against a refinement type.

use catalyst_specs::logic::{Binder, Refined};
use catalyst_syntax::Span;

use super::{Logic, Meaning, Scope};
use crate::Breach;
use crate::datum::Datum;
use crate::machine::{Env, Fault, Machine};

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

    pub fn has_function(refined: &Refined) -> bool {
        match refined {
            Refined::Base { .. } => false,
            Refined::Tuple(parts) => parts.iter().any(Signature::has_function),
            Refined::Function { .. } => true,
        }
    }
}

impl<'m, 'p> Judge<'m, 'p> {
    pub fn new(
        machine: &'m mut Machine<'p>,
        env: Env,
        refined: &'p Refined,
        args: &'m [Datum],
    ) -> Judge<'m, 'p> {
        let mut logic = Logic { machine, env, links: Vec::new() };
        let signature = Signature::of(refined);
        let scope = logic.bind_all(Scope::default(), &signature.params, args);
        Judge { logic, signature, args, scope }
    }

    /// Whether the caller has kept its side: the arguments meet their conditions, and so did what
    /// those that are functions have returned.
    pub fn arguments(&mut self) -> Verdict {
        let mut verdict = self.logic.meet(&self.signature.params, self.scope);
        for (refined, id) in self.callbacks() {
            for (args, result, _) in self.calls(refined, id) {
                verdict = verdict.and(|| self.callback(refined, &args, result.as_ref()));
            }
        }
        verdict
    }

    /// Whether a function argument may give this result on these arguments.
    pub fn callback(
        &mut self,
        refined: &'p Refined,
        args: &[Datum],
        result: Option<&Datum>,
    ) -> Verdict {
        let signature = Signature::of(refined);
        let scope = self.logic.bind_all(self.scope, &signature.params, args);
        match (self.logic.meet(&signature.params, scope), result) {
            (Verdict::Broken(_), _) | (_, None) => Verdict::Holds,
            (allowed, Some(result)) => {
                let scope = self.logic.bind_refined(scope, signature.result, result);
                match (allowed, self.logic.meet(&[signature.result], scope)) {
                    (Verdict::Unknown, Verdict::Broken(_)) => Verdict::Unknown,
                    (_, verdict) => verdict,
                }
            }
        }
    }

    /// How the callee has certainly broken its side, if the caller has kept its own.
    pub fn callee_fault(&mut self, result: Option<&Datum>) -> Option<Fault> {
        let fault = self.misuse().or_else(|| {
            let scope = self.logic.bind_refined(self.scope, self.signature.result, result?);
            let Verdict::Broken(Broken { conjunct, notes }) =
                self.logic.meet(&[self.signature.result], scope)
            else {
                return None;
            };
            Some(Fault { breach: Breach::Postcondition { conjunct }, notes })
        });
        fault.filter(|_| matches!(self.arguments(), Verdict::Holds))
    }

    /// A call of a function argument that is outside its precondition.
    fn misuse(&mut self) -> Option<Fault> {
        for (refined, id) in self.callbacks() {
            let params = Signature::of(refined).params;
            for (args, _, call) in self.calls(refined, id) {
                let scope = self.logic.bind_all(self.scope, &params, &args);
                if let Verdict::Broken(Broken { conjunct, notes }) = self.logic.meet(&params, scope)
                {
                    let breach = Breach::Precondition { callee: None, call, conjunct };
                    return Some(Fault { breach, notes });
                }
            }
        }
        None
    }

    /// The arguments that are recorded functions with a type of their own.
    fn callbacks(&self) -> Vec<(&'p Refined, u32)> {
        let mut found = Vec::new();
        let mut pending: Vec<_> = self.signature.params.iter().copied().zip(self.args).collect();
        while let Some(pair) = pending.pop() {
            match pair {
                (Refined::Tuple(parts), Datum::Tuple(data)) => {
                    pending.extend(parts.iter().zip(&**data))
                }
                (refined @ Refined::Function { .. }, Datum::Recorded(id)) => {
                    found.push((refined, *id))
                }
                _ => {}
            }
        }
        found
    }

    fn calls(&self, refined: &Refined, id: u32) -> Vec<(Vec<Datum>, Option<Datum>, Span)> {
        let (calls, arity) = (&self.logic.machine.monitor.calls, Signature::arity(refined));
        let full = calls.iter().filter(|call| call.function == id && call.args.len() == arity);
        full.map(|call| (call.args.clone(), call.result.clone(), call.site)).collect()
    }
}

impl Verdict {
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

fn has_condition(refined: &Refined) -> bool {
    match refined {
        Refined::Base { conjuncts, .. } => !conjuncts.is_empty(),
        Refined::Tuple(parts) => parts.iter().any(has_condition),
        Refined::Function { param, result, .. } => has_condition(param) || has_condition(result),
    }
}
