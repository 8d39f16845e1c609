//! The programs in `examples/m`.

use catalyst_dminor::{Options, Status};
use catalyst_syntax::FileId;

use crate::options;

const MACHINE: &str = include_str!("../../../examples/m/machine.m");
const ORDERS: &str = include_str!("../../../examples/m/orders.m");
const SEATING: &str = include_str!("../../../examples/m/seating.m");

#[test]
fn they_are_verified_and_z3_agrees_with_every_answer() {
    for text in [MACHINE, ORDERS, SEATING] {
        let options = Options { cross_check: Some("z3".parse().unwrap()), ..options() };
        assert_eq!(catalyst_dminor::check(text, FileId(0), &options).unwrap().diagnostics, []);
    }
}

#[test]
fn other_solvers_verify_them() {
    for solver in ["z3", "cvc5"] {
        let options = Options { solver: solver.parse().unwrap(), ..options() };
        assert_eq!(catalyst_dminor::check(ORDERS, FileId(0), &options).unwrap().diagnostics, []);
    }
}

#[test]
fn they_run() {
    for (text, value) in [
        (MACHINE, "{compiled => -6765, interpreted => 6765}"),
        (ORDERS, r#"{bulk => {"tea"}, total => 34}"#),
        (
            SEATING,
            "{{ann => 1, bob => 2, cat => 3}, {ann => 1, bob => 3, cat => 2}, {ann => 2, bob => 3, cat => 1}}",
        ),
    ] {
        assert_eq!(
            catalyst_dminor::run(
                (text, FileId(0)),
                ("main()", FileId(1)),
                crate::STEPS,
                &options()
            )
            .unwrap(),
            value
        );
    }
}

#[test]
fn a_fault_in_the_machine_is_refuted_where_it_is() {
    for (good, bad, name) in [
        (r#""less", "equal"}"#, r#""less", "equal", "divide"}"#, "apply"),
        ("perform(c.step, memory)", "perform(c.yes, memory)", "perform"),
        (
            "number(-inner.number) : negate(inner)",
            "number(-inner.number) : negate(negate(inner))",
            "fold",
        ),
        ("h >= 2 &&", "h >= 1 &&", "execute"),
        ("compile(t.right, h + 1,", "compile(t.right, h,", "compile"),
    ] {
        assert!(MACHINE.contains(good));
        let report =
            catalyst_dminor::check(&MACHINE.replace(good, bad), FileId(0), &options()).unwrap();
        let failed = report.definitions.iter().filter(|it| it.status != Status::Verified);
        assert_eq!(
            failed.map(|it| (&*it.name, it.status)).collect::<Vec<_>>(),
            [(name, Status::Refuted)]
        );
    }
}
