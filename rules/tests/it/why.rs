//! Derivations. `agreement` checks them on random programs too.

use catalyst_rules::{Basis, Pattern, Reason, Term};

use crate::support::loaded;

#[test]
fn a_step_tells_what_each_premise_rests_on() {
    let program = loaded(
        "rel p(i32 option) rel q(i32, i32) rel r(i32)
        p(some(1)).
        r(X + 1) :- p(some(X)), !q(X, _), Y = X, Y > 0, is_sat(`#a[bool]`).",
    );
    let mut model = program.run().finish().unwrap();
    let steps = model.why("r(2).").unwrap().unwrap().steps;
    assert_eq!(steps.iter().map(|step| &*step.text).collect::<Vec<_>>(), ["p(some(1))", "r(2)"]);
    assert!(matches!(steps[0].reason, Reason::Given(Some(_))));
    let Reason::Rule { head, substitution, premises, .. } = &steps[1].reason else { panic!() };
    assert_eq!(*head, [Pattern::Computed(Term::I32(2))]);
    let values: Vec<_> = substitution.iter().map(|it| (&*it.name, &*it.text)).collect();
    assert_eq!(values, [("X", "1"), ("Y", "1")]);
    let args = vec![Pattern::Constructor("some".into(), vec![Pattern::Variable(0)])];
    let expected = [
        Basis::Fact { relation: "p".into(), args, step: 0 },
        Basis::Negation("q(1, _)".into()),
        Basis::Equal(Pattern::Variable(1), Pattern::Variable(0)),
        Basis::Function,
        Basis::Solver,
    ];
    assert_eq!(premises.iter().map(|it| it.basis.clone()).collect::<Vec<_>>(), expected);
    assert_eq!(model.why("r(1)"), Ok(None));
    assert!(model.why("r(X)").is_err() && model.why("s(1)").is_err() && model.why("r").is_err());
}

#[test]
fn a_top_down_derivation_has_the_written_premises_alone() {
    let program = loaded("rel n(i32) n(0). n(X) :- X > 0, n(X - 1). :- n(2).");
    let steps = program.run().finish().unwrap().why("n(2)").unwrap().unwrap().steps;
    assert_eq!(steps.iter().map(|step| &*step.text).collect::<Vec<_>>(), ["n(0)", "n(1)", "n(2)"]);
    let Reason::Rule { premises, .. } = &steps[2].reason else { panic!() };
    assert_eq!(premises.iter().map(|it| &*it.text).collect::<Vec<_>>(), ["X > 0", "n(X - 1)"]);
}
