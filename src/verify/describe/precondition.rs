//! A precondition from a function's calls: as little of what they all meet as its proofs need.

use catalyst_frontend::core::Literal;
use catalyst_infer::{Breadth, Error, Problem};
use catalyst_specs::logic::{Node, Substitution, Term, TermKind};
use catalyst_typecheck::{
    Call, Constraints, Context, Formal, Goal, Obligation, Reason, Role, Subject, Unknown,
    UnknownKind,
};

use super::{Detail, Study, variables};

/// What a precondition achieves.
struct Trial {
    /// Its conjuncts, less those that a recursive call does not meet.
    precondition: Vec<Term>,
    failures: usize,
}

impl Study<'_, '_> {
    pub(super) fn precondition(&mut self, detail: Detail) -> Result<Vec<Term>, Error> {
        let own = self.description.obligations.clone();
        let mut needs: Vec<Obligation> =
            self.description.constraints.obligations.drain(own).collect();
        if detail != Detail::ForItsCalls && self.trial(Vec::new(), &needs)?.failures == 0 {
            return Ok(Vec::new());
        }
        let met = self.met_by_every_call(&needs)?;
        let most = self.trial(met, &[])?.precondition;
        if detail == Detail::ForItsCalls {
            let general = [self.postcondition(&[])?, most.clone()].concat();
            let mut gained = self.postcondition(&most)?;
            let known = self.verifier.implied(&general, &gained);
            gained.retain(|part| !known.contains(part));
            needs.push(self.demand(self.description.exit, self.verifier.independent(&gained)));
        }
        let mut best = self.trial(most, &needs)?;
        let mut order = best.precondition.clone();
        let (verifier, printer) = (self.verifier, self.verifier.printer_for(self.function.var));
        order.sort_by_cached_key(|part| {
            let strength = verifier.implied(std::slice::from_ref(part), &best.precondition).len();
            std::cmp::Reverse((is_particular(part), strength, printer.term(part).len()))
        });
        self.do_without(&order, &mut best, &needs)?;
        Ok(best.precondition)
    }

    /// Removes as many of these conjuncts as can go, the earlier before the later.
    fn do_without(
        &mut self,
        spare: &[Term],
        best: &mut Trial,
        needs: &[Obligation],
    ) -> Result<(), Error> {
        let mut rest = best.precondition.clone();
        rest.retain(|part| !spare.contains(part));
        if rest.len() == best.precondition.len() {
            return Ok(());
        }
        let trial = self.trial(rest, needs)?;
        if trial.failures <= best.failures {
            *best = trial;
        } else if spare.len() > 1 {
            for half in spare.chunks(spare.len().div_ceil(2)) {
                self.do_without(half, best, needs)?;
            }
        }
        Ok(())
    }

    fn trial(&mut self, mut precondition: Vec<Term>, needs: &[Obligation]) -> Result<Trial, Error> {
        loop {
            self.assume(&precondition);
            let at = |call: &Call| {
                let goals = precondition.iter().map(|part| self.at_call(part, call));
                self.demand(call.context, goals.collect())
            };
            let calls = self.description.recursive_calls.iter().map(at);
            let all = calls.chain(needs.iter().cloned()).collect();
            let constraints = &mut self.description.constraints;
            constraints.obligations = all;
            let proof =
                self.verifier.prove(constraints, Breadth::All, self.solver, self.deadline)?;
            let at_calls = &constraints.obligations[..self.description.recursive_calls.len()];
            let (unmet, failed): (Vec<_>, Vec<_>) = proof.failures.iter().partition(|failure| {
                at_calls.iter().any(|own| std::ptr::eq(own, failure.obligation))
            });
            if unmet.is_empty() {
                let failures = failed.iter().map(|failure| failure.goals.len()).sum();
                return Ok(Trial { precondition, failures });
            }
            let is_met = |index: &usize| unmet.iter().all(|failure| !failure.goals.contains(index));
            precondition =
                (0..precondition.len()).filter(is_met).map(|at| precondition[at].clone()).collect();
        }
    }

    /// Nothing, if no call can be reached.
    fn met_by_every_call(&mut self, needs: &[Obligation]) -> Result<Vec<Term>, Error> {
        let verifier = self.verifier;
        let mut met = self.candidates(needs)?;
        for (mut constraints, calls) in verifier.index.calls_of(self.function) {
            let at = |call: &Call| {
                self.demand(call.context, met.iter().map(|part| self.at_call(part, call)).collect())
            };
            constraints.obligations = calls.iter().map(at).collect();
            let proof = verifier.prove(&constraints, Breadth::All, self.solver, self.deadline)?;
            let is_met = |at: &usize| proof.failures.iter().all(|one| !one.goals.contains(at));
            met = (0..met.len()).filter(is_met).map(|at| met[at].clone()).collect();
        }
        if met.contains(&Term::bool(false)) {
            met.clear();
        }
        Ok(met)
    }

    fn candidates(&self, needs: &[Obligation]) -> Result<Vec<Term>, Error> {
        let (verifier, description, var) = (self.verifier, &self.description, self.function.var);
        let formal = |role| move |term: Term| Formal { value: term.clone(), term, role };
        let params: Vec<Term> = description.params.iter().flat_map(variables).collect();
        let captured = description.captured.iter().map(|(_, term)| term.clone());
        let unknowns = vec![Unknown {
            kind: UnknownKind::Precondition(var),
            span: verifier.program.variable(var).span,
            params: Vec::new(),
            formals: (params.iter().cloned().map(formal(Role::Input)))
                .chain(captured.map(formal(Role::Fixed)))
                .collect(),
            conditions: Vec::new(),
        }];
        let needed = needs.iter().flat_map(Obligation::templates);
        let problem = Problem {
            theory: &verifier.theory,
            goals: needed.chain(verifier.vocabulary(var, &unknowns)).collect(),
            constraints: &Constraints { unknowns, ..Constraints::default() },
            wanted: vec![catalyst_typecheck::UnknownId(0)],
            breadth: Breadth::All,
            deadline: self.deadline,
        };
        let mut found = catalyst_infer::candidates(verifier.rules()?, &problem)?;
        found.retain(|part| {
            part.as_bool().is_some() || variables(part).iter().any(|one| params.contains(one))
        });
        Ok(found)
    }

    /// What a conjunct says of a call's arguments. It is `false` if the call lacks one of them.
    fn at_call(&self, conjunct: &Term, call: &Call) -> Term {
        let mut actuals = Substitution::default();
        for (param, arg) in self.description.params.iter().zip(&call.args) {
            assign(param, arg, &mut actuals);
        }
        for (var, own) in &self.description.captured {
            let seen = call.captured.iter().filter(|(other, _)| other == var);
            seen.for_each(|(_, value)| assign(own, value, &mut actuals));
        }
        let is_given = |one: &Term| matches!(&*one.kind, TermKind::Var(name) if actuals.terms.contains_key(name));
        match variables(conjunct).iter().all(is_given) {
            true => actuals.term(conjunct),
            false => Term::bool(false),
        }
    }

    fn demand(&self, context: Context, formulas: Vec<Term>) -> Obligation {
        let goal = |formula| Goal { formula, span: None, template: None };
        Obligation {
            context,
            subject: Subject::Named(self.function.var),
            reason: Reason::Assertion,
            span: self.verifier.program.variable(self.function.var).span,
            goals: formulas.into_iter().map(goal).collect(),
            unknowns: Vec::new(),
            entry: None,
            through: None,
        }
    }
}

/// Whether it has a sum or a number but zero, which more often fit the calls than the function.
fn is_particular(formula: &Term) -> bool {
    Node::Term(formula).any(&mut |node| {
        matches!(node, Node::Term(term) if matches!(*term.kind, TermKind::Arithmetic(..))
            || matches!(*term.kind, TermKind::Literal(Literal::Int(value)) if value != 0))
    })
}

fn assign(param: &Term, arg: &Term, actuals: &mut Substitution) {
    if !param.ty.matches(&arg.ty, &mut actuals.types) {
        return;
    }
    match (&*param.kind, &*arg.kind) {
        (TermKind::Var(name), _) => drop(actuals.terms.insert(name.clone(), arg.clone())),
        (TermKind::Tuple(own), TermKind::Tuple(parts)) => {
            own.iter().zip(parts).for_each(|(own, part)| assign(own, part, actuals))
        }
        (TermKind::Tuple(own), _) => own.iter().enumerate().for_each(|(index, own)| {
            let ty = own.ty.substitute(&actuals.types);
            assign(own, &Term::new(TermKind::Project(arg.clone(), index), ty), actuals)
        }),
        _ => {}
    }
}
