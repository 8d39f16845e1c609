//! The Rust interface.

use catalyst_rules::{ErrorKind, Program, Source, Term};

use crate::support::{loaded, place};

const DROPPING: &str = "@host type constraint
    @host fun refutes(constraint) : i32 list
    @edb rel checked(constraint) @edb rel candidate(i32)
    rel dropped(i32) rel alive(i32)
    dropped(C) :- checked(K), candidate(C), refutes(K) = C :: _.
    alive(C) :- candidate(C), !dropped(C).";

#[test]
fn a_host_function_borrows_and_is_called_once_for_each_argument() {
    let program = loaded(DROPPING);
    let mut calls = vec![];
    let mut run = program.run();
    run.add("checked", &[Term::Opaque(7)]).unwrap();
    (1..=3).for_each(|n| run.add("candidate", &[n.into()]).unwrap());
    let refutes = |args: &[Term]| {
        calls.push(args.to_vec());
        Ok(Term::List(vec![2.into()]))
    };
    run.function("refutes", refutes).unwrap();
    assert_eq!(run.finish().unwrap().rows("alive").unwrap(), [[Term::I32(1)], [Term::I32(3)]]);
    assert_eq!(calls, [[Term::Opaque(7)]]);
}

#[test]
fn a_host_function_can_fail() {
    let program = loaded(DROPPING);
    let cases = [
        (Some(Err("no solver".to_owned())), ErrorKind::Evaluation),
        (Some(Ok(Term::Bool(true))), ErrorKind::Input),
        (None, ErrorKind::Input),
    ];
    for (result, kind) in cases {
        let mut run = program.run();
        run.add("checked", &[Term::Opaque(0)]).unwrap();
        run.add("candidate", &[1.into()]).unwrap();
        if let Some(result) = result {
            run.function("refutes", move |_| result.clone()).unwrap();
        }
        let error = run.finish().err().unwrap();
        assert_eq!((error.kind, place(DROPPING, &error)), (kind, "refutes(K)"));
    }
}

#[test]
fn terms_come_back_as_they_went_in() {
    let program = loaded("type r = { f : fp64 } rel p(i64 * string list, r option, bool)");
    let record = Term::Constructor("r".into(), vec![Term::F64(0.5)]);
    let pair = Term::Tuple(vec![Term::I64(-1), Term::List(vec!["a".into()])]);
    let row = vec![pair, Term::Constructor("some".into(), vec![record.clone()]), true.into()];
    let mut run = program.run();
    run.add("p", &row).unwrap();
    assert!(run.add("p", &row[..2]).is_err());
    assert!(run.add("p", &[row[0].clone(), record, true.into()]).is_err());
    assert!(run.add("q", &row).is_err());
    assert_eq!(run.finish().unwrap().rows("p").unwrap(), [row]);
}

#[test]
fn threads_share_a_program_and_no_facts() {
    let program = &loaded("rel p(i32) rel q(i32) q(X + 1) :- p(X).");
    std::thread::scope(|scope| {
        for n in 0..3 {
            scope.spawn(move || {
                let mut run = program.run();
                run.add("p", &[n.into()]).unwrap();
                assert_eq!(run.finish().unwrap().rows("q").unwrap(), [[Term::I32(n + 1)]]);
            });
        }
    });
}

#[test]
fn programs_compose_in_either_order() {
    let base = loaded("@edb rel p(i32) rel q(i32) q(X) :- p(X).");
    let more = loaded("rel p(i32) p(X) :- X = 1.");
    for whole in
        [base.compose(&more), more.compose(&base), base.compose(&more).unwrap().compose(&base)]
    {
        assert_eq!(whole.unwrap().run().finish().unwrap().facts("q").unwrap(), ["q(1)"]);
    }
    let clash = base.compose(&loaded("rel p(string)")).unwrap_err();
    assert_eq!(
        (clash.kind, clash.place.unwrap().part, clash.labels[0].0.part),
        (ErrorKind::Type, 1, 0)
    );
    let cycle = base.compose(&loaded("rel p(i32) rel q(i32) p(1) :- !q(1).")).unwrap_err();
    assert_eq!(cycle.kind, ErrorKind::NotStratified);
}

#[test]
fn an_error_names_its_part() {
    let parts = [Source::new("a", "rel p(i32)"), Source::new("b", "p(true).")];
    let place = Program::load(&parts).unwrap_err().place.unwrap();
    assert_eq!((place.part, place.range()), (1, 2..6));
}

#[test]
fn what_is_written_as_tsv_reads_back() {
    let declarations = "type r = { n : i64; f : fp32 list } uninterpreted fun u(i32 smt) : bool smt
        rel p(string, r option, bool smt list, i32 sym * i32 opaque_set) rel flag";
    let written = loaded(&format!(
        r#"{declarations} flag.
        p("a\t\"\\é", some({{ n = -1L; f = [1e-7F, fp32_nan] }}), [`true`], (#{{[1]}}[i32], opaque_set_singleton(2))).
        p("", none, [`forall #x[i32] : u(#x[i32]). #is_cons(#x[i32] :: #l[i32 list]) /\ fp_lt(1.0, 2.0)`], (#y[i32], opaque_set_empty))."#
    ));
    let first = written.run().finish().unwrap();
    let blank = loaded(declarations);
    for relation in ["p", "flag"] {
        let mut run = blank.run();
        run.add_tsv(relation, &first.tsv(relation).unwrap().replace('\n', "\r\n")).unwrap();
        assert_eq!(run.finish().unwrap().facts(relation), first.facts(relation));
        assert_ne!(first.size(relation), Ok(0));
    }
}

#[test]
fn a_bad_tsv_cell_gives_its_place() {
    let program = loaded("fun one : i32 = 1 rel p(i32, string)");
    let bad = [
        ("2\tb", "b"),
        ("2", "2"),
        ("2\t\"b\"\t3", "2\t\"b\"\t3"),
        ("2L\t\"\"", "2L"),
        ("one\t\"\"", "one"),
    ];
    for (line, at) in bad {
        let text = format!("1\t\"a\"\n\n{line}\n");
        let error = program.run().add_tsv("p", &text).unwrap_err();
        assert_eq!((error.kind, place(&text, &error)), (ErrorKind::Input, at));
    }
}

#[test]
fn a_large_file_reads_the_same_on_any_number_of_threads() {
    let program = loaded("rel p(i32, string) rel q(i32) q(X) :- p(X, S), p(Y, S), Y = X + 1.");
    let plain: String =
        (0..40_000).map(|n| format!("{}\t\"é{}\"\r\n", n % 30_000, n / 2)).collect();
    for last in ["", "7\t\"end\"", " \n7\t\"a\\tb\"\n", "7\tbare\n", "7\t\"a\"\t8\n"] {
        let text = format!("{plain}{last}");
        let read = |threads: usize| {
            let mut run = program.run();
            run.threads(threads.try_into().unwrap());
            run.add_tsv("p", &text).map_err(|error| place(&text, &error).to_owned())?;
            let model = run.finish().unwrap();
            Ok::<_, String>((model.tsv("p").unwrap(), model.size("q").unwrap()))
        };
        let expected = read(1);
        assert!(expected.as_ref().map_or_else(|at| last.contains(at), |it| it.1 == 15_000));
        assert!(read(3) == expected, "{last}");
    }
}
