//! Printed scripts, run by z3 as they are.

use catalyst_smt::{Sort, Term, Terms};

fn z3(terms: &Terms, assertions: &[Term]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, terms.script(assertions)).unwrap();
    let output = std::process::Command::new("z3").arg("-smt2").arg(file.path()).output().unwrap();
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

#[test]
fn names_never_clash() {
    let mut t = Terms::new();
    let sort = t.sort("Int");
    let names = ["x", "x", "x!1", "x'", "x_", "", "and", "|", "0", "é", ") (assert false", "?1"];
    let constants = names.map(|name| t.constant(name, sort));
    let mut chain: Vec<_> = constants.windows(2).map(|pair| t.lt(pair[0], pair[1])).collect();
    assert_eq!(z3(&t, &chain), "sat");
    chain.push(t.eq(constants[0], constants[11]));
    assert_eq!(z3(&t, &chain), "unsat");
}

#[test]
fn a_quantifier_binds_only_inside_itself() {
    let mut t = Terms::new();
    let sort = t.sort("a");
    let [x, y] = ["x", "y"].map(|name| t.constant(name, sort));
    let (less, equal) = (t.lt(x, y), t.eq(x, y));
    let at_most = t.or(&[less, equal]);
    let greatest = t.forall(&[x], at_most);
    let (both, above) = (t.and(&[at_most, greatest]), t.lt(y, x));
    let exceeded = t.exists(&[x], above);
    assert_eq!(z3(&t, &[at_most, exceeded]), "sat");
    assert_eq!(z3(&t, &[both, exceeded]), "unsat");
}

#[test]
fn shared_terms_are_printed_once() {
    let mut t = Terms::new();
    let (x, f) = (t.constant("x", Sort::Int), t.function("f", &[Sort::Int; 2], Sort::Int));
    let tower = (0..100).fold(x, |term, _| t.apply(f, &[term, term]));
    let formula = t.lt(tower, x);
    assert!(t.script(&[formula]).len() < 4000);
    assert_eq!(z3(&t, &[formula]), "sat");
}

#[test]
fn a_script_does_not_depend_on_unrelated_terms() {
    let script = |unrelated: usize| {
        let mut t = Terms::new();
        for _ in 0..unrelated {
            t.constant("x", Sort::Int);
        }
        let (x, bound) = (t.constant("x", Sort::Int), t.int(-1));
        let formula = t.le(x, bound);
        t.script(&[formula])
    };
    let expected =
        "(set-logic ALL)\n(declare-fun x!1 () Int)\n(assert (<= x!1 (- 1)))\n(check-sat)\n";
    assert_eq!([script(0), script(5)], [expected; 2]);
}
