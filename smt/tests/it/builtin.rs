//! The built-in solver on facts whose answers are known. Each comes with a near copy that is false.

use std::time::{Duration, Instant};

use catalyst_smt::{
    Answer, BigInt, Builtin, Limit, Solver, SolverError, Sort, Term, Terms, Unknown, Value,
};

use crate::start;

fn check(terms: &Terms, formulas: &[Term]) -> Answer {
    Builtin::alone().check(terms, formulas, Limit::within(Duration::from_secs(60))).unwrap()
}

/// The formulas contradict each other, and every one of them is needed for that.
#[track_caller]
fn assert_minimal_contradiction(terms: &Terms, formulas: &[Term]) {
    assert_eq!(check(terms, formulas), Answer::Unsat);
    for dropped in 0..formulas.len() {
        let rest = [&formulas[..dropped], &formulas[dropped + 1..]].concat();
        assert_eq!(check(terms, &rest), Answer::Sat, "without formula {dropped}");
    }
}

fn integers<const N: usize>(terms: &mut Terms) -> [Term; N] {
    [(); N].map(|()| terms.constant("x", Sort::Int))
}

fn differ(terms: &mut Terms, left: Term, right: Term) -> Term {
    let equal = terms.eq(left, right);
    terms.not(equal)
}

fn times(terms: &mut Terms, factor: i64, term: Term) -> Term {
    let factor = terms.int(factor);
    terms.mul(factor, term)
}

/// More distinct integers than there is room for, which takes exponential search.
pub fn pigeonholes(terms: &mut Terms, holes: u32) -> Term {
    let pigeons: Vec<_> = (0..=holes).map(|_| terms.constant("pigeon", Sort::Int)).collect();
    let mut parts = Vec::new();
    for (index, &pigeon) in pigeons.iter().enumerate() {
        let places: Vec<_> = (0..holes).map(|hole| terms.int(hole)).collect();
        let places: Vec<_> = places.into_iter().map(|hole| terms.eq(pigeon, hole)).collect();
        parts.push(terms.or(&places));
        parts.extend(pigeons[..index].iter().map(|&other| differ(terms, pigeon, other)));
    }
    terms.and(&parts)
}

#[test]
fn an_order_is_antisymmetric_and_functions_respect_it() {
    let mut t = Terms::new();
    let sort = t.sort("a");
    let [a, b, c] = [(); 3].map(|()| t.constant("e", sort));
    let member = t.function("member", &[sort], Sort::Bool);
    let (has_a, has_c) = (t.apply(member, &[a]), t.apply(member, &[c]));
    let formulas = [t.le(a, b), t.le(b, c), t.le(c, a), has_a, t.not(has_c)];
    assert_minimal_contradiction(&t, &formulas);
}

#[test]
fn an_order_is_total() {
    let mut t = Terms::new();
    let sort = t.sort("a");
    let [a, b] = [(); 2].map(|()| t.constant("e", sort));
    let (less, greater) = (t.lt(a, b), t.lt(b, a));
    let formulas = [t.not(less), t.not(greater), differ(&mut t, a, b)];
    assert_minimal_contradiction(&t, &formulas);
}

#[test]
fn a_range_of_integers_is_a_case_split_for_functions() {
    let mut t = Terms::new();
    let ([x], [one, two]) = (integers(&mut t), [1, 2].map(|n| t.int(n)));
    let f = t.function("f", &[Sort::Int], Sort::Int);
    let [fx, f1, f2] = [x, one, two].map(|argument| t.apply(f, &[argument]));
    let formulas = [t.le(one, x), t.le(x, two), differ(&mut t, fx, f1), differ(&mut t, fx, f2)];
    assert_minimal_contradiction(&t, &formulas);
}

#[test]
fn no_integer_is_both_even_and_odd() {
    let mut t = Terms::new();
    let ([x, a, b], one) = (integers(&mut t), t.int(1));
    let (even, twice) = (times(&mut t, 2, a), times(&mut t, 2, b));
    let odd = t.add(twice, one);
    let formulas = [t.eq(x, even), t.eq(x, odd)];
    assert_minimal_contradiction(&t, &formulas);
}

#[test]
fn integers_do_not_wrap() {
    let mut t = Terms::new();
    let ([x], largest) = (integers(&mut t), t.int(i64::MAX));
    let (double, limit) = (t.add(x, x), t.int(BigInt::from(i64::MAX) * 2));
    let formulas = [t.lt(largest, x), t.le(double, limit)];
    assert_minimal_contradiction(&t, &formulas);
}

#[test]
fn division_by_a_constant_leaves_a_natural_remainder() {
    for (dividend, divisor, quotient, remainder) in [(7, 2, 3, 1), (-7, 2, -4, 1), (-7, -2, 4, 1)] {
        let mut t = Terms::new();
        let [x] = integers(&mut t);
        let [dividend, divisor, quotient, remainder] =
            [dividend, divisor, quotient, remainder].map(|n| t.int(n));
        assert_eq!((t.div(dividend, divisor), t.modulo(dividend, divisor)), (quotient, remainder));
        for (term, value) in [(t.div(x, divisor), quotient), (t.modulo(x, divisor), remainder)] {
            let formulas = [t.eq(x, dividend), differ(&mut t, term, value)];
            assert_minimal_contradiction(&t, &formulas);
        }
    }
}

#[test]
fn a_remainder_is_below_a_positive_divisor() {
    let mut t = Terms::new();
    let ([x, n], zero) = (integers(&mut t), t.int(0));
    let remainder = t.modulo(x, n);
    let formulas = [t.lt(zero, n), t.le(n, remainder)];
    assert_minimal_contradiction(&t, &formulas);
}

#[test]
fn what_rests_on_a_product_goes_to_an_installed_solver() {
    let mut t = Terms::new();
    let ([x], zero) = (integers(&mut t), t.int(0));
    let square = t.mul(x, x);
    let (negative, positive) = (t.lt(square, zero), t.lt(zero, square));
    let Answer::Unknown(why) = check(&t, &[negative]) else { panic!("it is not linear") };
    assert!(why.to_string().contains("apt install z3"), "{why}");

    let mut solver = start("builtin");
    assert_eq!(solver.check(&t, &[negative], Limit::NONE), Ok(Answer::Unsat));
    assert_eq!(solver.check(&t, &[positive], Limit::NONE), Ok(Answer::Sat));
    assert_eq!(solver.value(&t, positive), Ok(Value::Bool(true)));

    // Nothing would stop the other solver.
    let by_work_alone = solver.check(&t, &[negative], Limit::NONE.with_work(100_000));
    assert!(matches!(by_work_alone, Ok(Answer::Unknown(Unknown::NeedsSolver(_)))));
}

#[test]
fn a_quantifier_is_never_taken_for_satisfied() {
    let mut t = Terms::new();
    let [x, y] = integers(&mut t);
    let below = t.le(x, y);
    let greatest = t.forall(&[x], below);
    assert_eq!(check(&t, &[greatest]), Answer::Unknown(Unknown::NeedsSolver("quantifiers")));
    assert_eq!(start("builtin").check(&t, &[greatest], Limit::NONE), Ok(Answer::Unsat));
}

#[test]
fn limits_stop_a_search_and_leave_the_solver_usable() {
    let mut t = Terms::new();
    let (hard, easy) = (pigeonholes(&mut t, 14), pigeonholes(&mut t, 3));
    let mut solver = Builtin::alone();
    let mut check = |formula, limit| solver.check(&t, &[formula], limit).unwrap();
    assert_eq!(check(hard, Limit::NONE.with_work(500)), Answer::Unknown(Unknown::Budget));
    assert_eq!(check(hard, Limit::until(Instant::now())), Answer::Unknown(Unknown::Timeout));
    assert_eq!(
        check(hard, Limit::within(Duration::from_millis(20))),
        Answer::Unknown(Unknown::Timeout)
    );
    assert_eq!(check(easy, Limit::NONE), Answer::Unsat);
    assert_eq!(check(Term::TRUE, Limit::NONE), Answer::Sat);
}

#[test]
fn models_are_general() {
    let mut t = Terms::new();
    let ([x, y, z], zero) = (integers(&mut t), t.int(0));
    let member = t.function("member", &[Sort::Int], Sort::Bool);
    let members = [x, y, z].map(|element| t.apply(member, &[element]));
    let formulas = [t.or(&members), t.le(zero, x), t.le(zero, y)];
    let mut solver = Builtin::alone();
    assert_eq!(solver.check(&t, &formulas, Limit::NONE), Ok(Answer::Sat));
    assert_eq!(solver.values(&t, &members).unwrap().iter().filter(|v| v.is_true()).count(), 1);
    let mut values = solver.values(&t, &[x, y, z]).unwrap();
    values.sort();
    assert_eq!(values, [0, 1, 2].map(|n| Value::Int(n.into())));
}

#[test]
fn a_model_covers_terms_that_were_never_asserted() {
    for name in ["builtin", "z3", "cvc5"] {
        let (mut t, mut solver) = (Terms::new(), start(name));
        let [x, y] = integers(&mut t);
        let member = t.function("member", &[Sort::Int], Sort::Bool);
        let formulas = [t.apply(member, &[x]), t.eq(x, y)];
        assert_eq!(solver.value(&t, x), Err(SolverError::NoModel));
        assert_eq!(solver.check(&t, &formulas, Limit::NONE), Ok(Answer::Sat));
        let one = t.int(1);
        let wanted = [y, t.add(y, one)].map(|element| t.apply(member, &[element]));
        assert_eq!(solver.values(&t, &wanted), Ok(vec![Value::Bool(true), Value::Bool(false)]));
        solver.assert(&t, wanted[1]);
        assert_eq!(solver.value(&t, x), Err(SolverError::NoModel));
    }
}

#[test]
fn deep_terms_do_not_overflow_the_stack() {
    let mut t = Terms::new();
    let ([x], one) = (integers(&mut t), t.int(1));
    let (f, p) = (t.function("f", &[Sort::Int], Sort::Int), t.constant("p", Sort::Bool));
    let (mut nested, mut sum, mut formula) = (x, x, p);
    for _ in 0..20_000 {
        let q = t.constant("q", Sort::Bool);
        let either = t.or(&[formula, q]);
        (nested, sum, formula) = (t.apply(f, &[nested]), t.add(sum, one), t.and(&[either, p]));
    }
    let formulas = [t.eq(nested, sum), formula];
    let mut solver = Builtin::alone();
    assert_eq!(solver.check(&t, &formulas, Limit::NONE), Ok(Answer::Sat));
    assert!(solver.values(&t, &formulas).unwrap().iter().all(Value::is_true));
    assert_eq!(t.script(&formulas).matches("(f!1 ").count(), 20_000);
}

/// A row of 60 choices from `x`, each made by `choose` from the last value, never ends below `x`.
#[track_caller]
fn assert_never_falls(choose: impl Fn(&mut Terms, Term, &mut Vec<Term>) -> Term) {
    let (mut t, mut facts, mut solver) = (Terms::new(), Vec::new(), Builtin::alone());
    let [first] = integers(&mut t);
    let last = (0..60).fold(first, |x, _| choose(&mut t, x, &mut facts));
    facts.iter().for_each(|&fact| solver.assert(&t, fact));
    for (goal, answer) in [(t.lt(last, first), Answer::Unsat), (t.le(last, first), Answer::Sat)] {
        assert_eq!(solver.check(&t, &[goal], Limit::NONE.with_work(200_000)), Ok(answer));
    }
}

#[test]
fn choices_in_a_row_are_not_searched_path_by_path() {
    assert_never_falls(|t, x, _| {
        let (c, one) = (t.constant("c", Sort::Bool), t.int(1));
        let next = t.add(x, one);
        t.ite(c, next, x)
    });
    assert_never_falls(|t, x, _| {
        let [y] = integers(t);
        let is_greater = t.lt(x, y);
        t.ite(is_greater, y, x)
    });
    assert_never_falls(|t, x, facts| {
        let ([y], [one, zero]) = (integers(t), [1, 0].map(|n| t.int(n)));
        let (next, test) = (t.add(x, one), t.lt(zero, x));
        let (steps, stays) = (t.eq(y, next), t.eq(y, x));
        let cases = [t.and(&[test, steps]), stays];
        facts.push(t.or(&cases));
        y
    });
    assert_never_falls(|t, x, facts| {
        let ([y, z], one) = (integers(t), t.int(1));
        let (next, cases) = (t.add(x, one), [t.eq(y, z), t.eq(y, x)]);
        facts.extend([t.eq(z, next), t.or(&cases)]);
        y
    });
}
