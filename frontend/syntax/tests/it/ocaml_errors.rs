//! What invalid OCaml is told. `$` marks where the error must start.

use catalyst_syntax::{FileId, parse_structure};

#[track_caller]
fn check(marked: &str, expected: &str) {
    let error = parse_structure(FileId(7), &marked.replace('$', "")).unwrap_err();
    assert_eq!(error.message, expected);
    assert_eq!((error.code, error.span.file), ("syntax", FileId(7)));
    assert_eq!(Some(error.span.start as usize), marked.find('$'));
}

#[test]
fn the_token_at_fault_is_named_with_what_was_expected() {
    check("let f = function _ -> $-> 1", "syntax error at `->`: expected an expression");
    check("let f = function $-> 1", "syntax error at `->`: expected a pattern");
    check("let x : $= 1", "syntax error at `=`: expected a type");
    check("let x = (1 + 2 $let y = 3", "syntax error at `let`: expected `)`, `:` or `:>`");
    check("let x = if a $done", "syntax error at `done`: expected `then`");
    check("let x = let y = $1", "syntax error at the end of the file: expected `in`");
    check("let $x let y = 1", "syntax error at `x`: expected `=` after it");
}

#[test]
fn a_part_with_no_whole_is_an_error() {
    check(
        "let x = a $| b -> c",
        "syntax error at `|`: no `match`, `function` or `try` is open here",
    );
    check(
        "let x = if a then b; c $else d",
        "syntax error at `else`: no `if` is open here; \
         if a `;` ended it, put `begin` and `end` around the branch",
    );
    check("let x = {a = 1; $f 2}", "syntax error in a record: expected `field = value` here");
    check(
        "let x = $Node l r",
        "syntax error: the constructor `Node` takes its arguments as one tuple, as in `Node (a, b)`",
    );
}

#[test]
fn what_is_never_closed_is_reported_where_it_opens() {
    check("let x = $\"a", "this string has no closing `\"`");
    check("$(* (* *)", "this comment has no closing `*)`");
    check("(* $\" *)", "this string has no closing `\"`; OCaml reads strings even in a comment");
    check("let x = $object", "this `object` is never closed");
}

#[test]
fn a_bar_that_opens_a_string_in_a_spec_needs_a_space() {
    check(
        "(*: f : x -> ${v| v = x} *)",
        "OCaml reads `{v|` as the start of a string, even in a comment; add a space: `{v |`",
    );
    assert!(parse_structure(FileId(0), "(*: f : x -> {v | v = x} *)").is_ok());
}

#[test]
fn bad_tokens() {
    check("let x = $12abc", "`12abc` is not a number");
    check(r"let x = $'\999'", "this literal has an escape whose number is out of range");
    check("let x =$\u{a0}1", "the character U+00A0 can stand only in a string or a comment");
}
