//! What Standard ML becomes, printed as OCaml, and what invalid text is told.

use catalyst_syntax::{FileId, MAX_NESTING, parse_sml, parse_sml_expression};

use crate::show;

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(show::expr(&parse_sml_expression(FileId(0), text).unwrap().tree), expected);
}

/// The last declaration of `text` must be `expected`.
#[track_caller]
fn check_last(text: &str, expected: &str) {
    assert_eq!(show::item(parse_sml(FileId(0), text).unwrap().tree.last().unwrap()), expected);
}

/// `$` marks where the error must start.
#[track_caller]
fn check_error(marked: &str, expected: &str) {
    let error = parse_sml(FileId(0), &marked.replace('$', "")).unwrap_err();
    assert_eq!((&*error.message, Some(error.span.start as usize)), (expected, marked.find('$')));
}

#[test]
fn literals() {
    check("(~1, 0x1F, ~2.5e~3, 1E2, 0w1)", "((-1), 31, (-2.5e-3), 1E2, <a word>)");
    check("(#\"\\n\", \"\\065\\^A\\u0042\\a\\ \n \\z\")", r#"('\n', "A\x01B\x07z")"#);
}

#[test]
fn operators_group_by_fixity() {
    check("a - b - c * d", "(( - ) ((( - ) (a, b)), (( * ) (c, d))))");
    check("a :: f b @ nil", "(( :: ) (a, (( @ ) ((f b), []))))");
    check("a orelse b andalso c", "(if a then true else (if b then c else false))");
    check("infix f val x = 1; x f x", "(let x = 1 in (f (x, x)))");
    check("op + (a, b) : int", "((( + ) (a, b)) : int)");
}

#[test]
fn a_directive_lasts_to_the_end_of_its_scope() {
    check("let infixr 9 f in a f b f c end", "(f (a, (f (b, c))))");
    check("(let infix f in 1 end, a f b)", "(1, (a f b))");
    check_last("local infix f in infix g end val x = a f b g c", "let x = (g ((a f b), c))");
    check_last("structure S = struct infix f end nonfix o val x = a f o", "let x = (a f o)");
}

#[test]
fn a_match_reaches_as_far_as_it_can() {
    check("fn A => case x of B => 1 | C => 2", "(function A -> (match x with B -> 1 | C -> 2))");
    check("if a then b else c handle E => d", "(if a then b else (try c with E -> d))");
    check("a andalso raise E handle _ => b", "(if a then (raise (try E with _ -> b)) else false)");
}

#[test]
fn clauses_become_one_function() {
    check_last("fun f x (y, z) = x", "let f = (fun x (y, z) -> x)");
    check_last("fun f 0 = 1 | f n = f n", "let rec f = (function 0 -> 1 | n -> (f n))");
    check_last("fun f [] y = y", "let f = (fun _1 _2 -> (match (_1, _2) with ([], y) -> y))");
    check_last("infix ++ fun a ++ b = a", "let ( ++ ) = (fun (a, b) -> a)");
    check_last("infix ++ fun (a ++ b) c = a", "let ( ++ ) = (fun (a, b) c -> a)");
    check_last("fun f x = g x and g x = x", "let rec f = (fun x -> (g x)) and g = (fun x -> x)");
    check_last("val x = 1; f x;", "let it = (f x)");
}

#[test]
fn every_declaration_of_the_sample_is_found() {
    let text = include_str!("samples/program.sml");
    let starts = text.lines().filter(|it| it.starts_with(char::is_lowercase)).count();
    assert_eq!(parse_sml(FileId(0), text).unwrap().tree.len(), starts);
}

#[test]
fn errors() {
    check_error("val f = fn x => $=> 1", "syntax error at `=>`: expected an expression");
    check_error("val x = if a then b $val", "syntax error at `val`: expected `else`");
    check_error(
        "fun f 0 = 1 | $g n = 2",
        "this clause defines `g`, but the one before defines `f`",
    );
    check_error(
        "fun f 0 = 1 | $f m n = 2",
        "the clauses of `f` differ in their number of parameters: 1, then 2",
    );
    check_error(
        "fun $f = 1",
        "syntax error: a clause of `fun` starts with a name and its parameters",
    );
    check_error("val r = {a = 1, $a = 2}", "this record has the label `a` twice");
    check_error("val c = $#\"ab\"", "a character literal holds exactly one character");
    check_error("val s = $\"a\nb\"", "this string has no closing `\"` on its line");
    check_error("$(* (* *)", "this comment has no closing `*)`");
    check_error("infix $10 f", "a precedence is one digit, 0 to 9");
}

#[test]
fn only_nesting_is_limited() {
    crate::on_large_stack(|| {
        let code = |text: String| parse_sml(FileId(0), &text).err().map(|error| error.code);
        assert_eq!(code(format!("val x = [{}1]", "1, ".repeat(20_000))), None);
        assert_eq!(code(format!("val x = let {} in y end", "val y = 1 ".repeat(20_000))), None);
        for part in ["1 + ", "1 :: ", "fn y => ", "if a then b else "] {
            assert_eq!(code(format!("val x = {}z", part.repeat(MAX_NESTING - 5))), None);
            assert_eq!(code(format!("val x = {}z", part.repeat(MAX_NESTING + 5))), Some("limit"));
        }
    });
}
