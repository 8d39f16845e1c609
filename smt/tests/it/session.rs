//! Text sessions with real solvers.

use catalyst_smt::{Answer, Limit, Session, Sexp, SolverError, numeral, string_literal, symbol};

fn sessions() -> [Session; 2] {
    ["z3", "cvc5"].map(|name| Session::start(&name.parse().unwrap()).unwrap())
}

#[test]
fn scopes_nest_and_a_reset_forgets_all() {
    for mut session in sessions() {
        session
            .send("(declare-const b (_ BitVec 8)) ; a comment with a ( in it\n(assert (= b #x01))");
        session.push();
        session.send("(assert (bvugt b #x01))");
        assert_eq!(session.check(&[], Limit::NONE), Ok(Answer::Unsat));
        session.pop();
        assert_eq!(session.check(&[], Limit::NONE), Ok(Answer::Sat));
        session.reset();
        session.send(&format!("(declare-const b Int) (assert (= b {}))", numeral(-7)));
        assert_eq!(session.check(&[], Limit::NONE), Ok(Answer::Sat));
        assert_eq!(session.values(&["b"]).unwrap()[0].as_int(), Some((-7).into()));
    }
}

#[test]
fn a_bad_command_fails_every_check_until_it_is_popped() {
    for mut session in sessions() {
        for bad in ["(assert undeclared)", "(assert (and true", "stray"] {
            session.push();
            session.send(bad);
            session.send("(assert false)");
            for _ in 0..2 {
                let answer: Result<_, SolverError> = session.check(&[], Limit::NONE);
                assert!(answer.is_err(), "{bad}: {answer:?}");
            }
            session.pop();
            assert_eq!(session.check(&[], Limit::NONE), Ok(Answer::Sat));
        }
    }
}

#[test]
fn more_commands_than_a_pipe_holds_do_not_block() {
    let [mut session, _] = sessions();
    session.send(&"(assert true)".repeat(20_000));
    assert_eq!(session.check(&[], Limit::NONE), Ok(Answer::Sat));
}

#[test]
fn users_text_stays_text() {
    for mut session in sessions() {
        for text in [
            "",
            "and",
            "x'",
            "a|b",
            "say \"hi\"",
            ") (assert false",
            "é\n",
            "a\\b",
            "end\\",
            "\\\"",
        ] {
            let name = symbol(text);
            session.push();
            session.send(&format!(
                "(declare-const {name} String) (assert (= {name} {}))",
                string_literal(text)
            ));
            assert_eq!(session.check(&[], Limit::NONE), Ok(Answer::Sat));
            assert_eq!(session.text(&name).as_deref(), Ok(text));
            if !text.contains('\\') {
                assert_eq!(session.values(&[name]), Ok(vec![Sexp::String(text.to_owned())]));
            }
            session.pop();
        }
    }
}
