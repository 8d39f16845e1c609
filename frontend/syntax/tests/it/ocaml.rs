//! What valid OCaml becomes.

use catalyst_syntax::ast::{ExprKind, ItemKind, Namespace, Unsupported};
use catalyst_syntax::{FileId, parse_expression, parse_signature, parse_structure};

use crate::show;

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(show::expr(&parse_expression(FileId(0), text).unwrap().tree), expected);
}

fn unsupported_item(text: &str) -> Unsupported {
    match parse_structure(FileId(0), text).unwrap().tree.remove(0).kind {
        ItemKind::Unsupported(details) => *details,
        other => panic!("{other:?}"),
    }
}

#[test]
fn literals() {
    check(r"0x1F, 0o17, 0b11, 1_000, 1l, -2L, 3n", "(31, 15, 3, 1000, 1l, (-2L), 3n)");
    check("1., 1e-3, 0x1.8p+1, -. 2.", "(1., 1e-3, 0x1.8p+1, (-2.))");
    check(
        r"'a', '\n', '\065', '\x41', '\o101', '\'', 'é'",
        r"('a', '\n', 'A', 'A', 'A', '\'', '\xe9')",
    );
    check("\"a\\\n   b\\u{e9}\\q\"", r#""ab\xc3\xa9\\q""#);
    check(r"{|a\n|}, {id|b|}|id}", r#"("a\\n", "b|}")"#);
    check("1g", "<a number with a preprocessor's suffix>");
}

#[test]
fn comments_hold_strings_characters_and_comments() {
    check(r#"(* "*)" '"' {x|*)|x} (* a *) it's *) a"#, "a");
    check("#!/usr/bin/env ocaml\n# 12 \"parser.mly\"\na", "a");
}

#[test]
fn sugar_is_written_out() {
    check("a.(i) <- s.[j]", "(Array.set a i (String.get s j))");
    check("m.{i, j}", "(Bigarray.Array2.get m i j)");
    check("t.%(i; j) <- x", "(( .%(;..)<- ) t [|i; j|] x)");
    check("( .%( ; .. ) <- )", "( .%(;..)<- )");
    check("f ~x ?y ~(z : t)", "(f ~x:x ?y:y ~z:(z : t))");
    check("fun ~x ?(y = 1) (type a) : t -> x", "(fun ~x:x ?y:(y = 1) (type a) -> (x : t))");
    check("{M.a; b : t; c : t = 1}", "{M.a = a; b = (b : t); c = (1 : t)}");
    check(r"\#let + \#mod", "(( + ) let ( mod ))");
}

#[test]
fn a_semicolon_ends_a_field_unless_a_function_is_open() {
    check("{a = if c then fun x -> x else g; b}", "{a = (if c then (fun x -> x) else g); b = b}");
    check("{a = fun x -> x; b}", "{a = (fun x -> (x; b))}");
}

#[test]
fn an_attribute_is_dropped_but_still_groups() {
    check("a + b [@x] * c", "(( * ) (( + ) a b) c)");
    check("a + (b [@x]) * c", "(( + ) a (( * ) b c))");
}

#[test]
fn effect_is_a_keyword_only_before_a_pattern() {
    check("try a with effect (E x), k -> b", "(try a with (<an effect handler>, k) -> b)");
    check("try a with effect, k -> effect k", "(try a with (effect, k) -> (effect k))");
}

#[test]
fn unsupported_expressions_say_what_they_are() {
    for (text, what) in [
        ("`A", "a polymorphic variant"),
        ("object method m = begin 1 end end", "an object"),
        ("o#m", "an object"),
        ("(module M : S)", "a first-class module"),
        ("(x :> t)", "a coercion (`:>`)"),
        ("[%e 1]", "an extension node"),
        ("{%e|text|}", "an extension node"),
        ("match%lwt x with _ -> 1", "an extension node"),
        ("let x = 1 in let%bind.M y = x in y", "an extension node"),
        ("a;%lwt b", "an extension node"),
    ] {
        check(text, &format!("<{what}>"));
    }
    check("~x:1, y", "(<a labelled tuple>, y)");
}

#[test]
fn unsupported_code_lists_what_it_mentions() {
    let text = "object method m = A.B.f x + M.(g y) + N.( * ) end";
    let ExprKind::Unsupported(details) = parse_expression(FileId(0), text).unwrap().tree.kind
    else {
        panic!()
    };
    let values: Vec<String> = details.values.iter().map(ToString::to_string).collect();
    for expected in ["A.B.f", "x", "g", "y", "+", "N.*"] {
        assert!(values.iter().any(|it| it == expected), "{expected} in {values:?}");
    }
    assert!(!values.iter().any(|it| it == "f"));
    assert!(details.modules.iter().any(|it| it.name == "M"));
}

#[test]
fn unsupported_items_list_what_they_bind() {
    let binds = |text| -> Vec<(Namespace, String)> {
        unsupported_item(text).binds.into_iter().map(|(space, name)| (space, name.text)).collect()
    };
    let both = |space| vec![(space, "a".to_owned()), (space, "b".to_owned())];
    assert_eq!(binds("let%e a, `B b = 1"), both(Namespace::Value));
    assert_eq!(
        binds("class ['x] a = let y = 1 in object end and b = a let z = 1"),
        both(Namespace::Type)
    );
    assert_eq!(binds("module rec A : S = A"), [(Namespace::Module, "A".to_owned())]);
    assert!(unsupported_item("[%%e]").binds_unknown);
    assert!(!unsupported_item("let%e a = 1").binds_unknown);
}

#[test]
fn only_a_type_with_deriving_derives() {
    let text = "type a = A [@@deriving eq] and b = B type c = C [@@unboxed]";
    let items = parse_structure(FileId(0), text).unwrap().tree;
    let derives = items.iter().map(|it| matches!(&it.kind, ItemKind::Types(it) if it.derives));
    assert_eq!(derives.collect::<Vec<_>>(), [true, false]);
}

#[test]
fn spec_comments_are_listed() {
    let text = "  (*: a *)\nlet f (*: b *) x = x (* (*: c *) *) (*:*)";
    let comments = parse_structure(FileId(0), text).unwrap().spec_comments;
    let found: Vec<_> =
        comments.iter().map(|it| (&text[it.inner.range()], it.begins_line)).collect();
    assert_eq!(found, [(" a ", true), (" b ", false), ("", false)]);
}

#[test]
fn every_item_of_the_samples_is_found() {
    let structure = include_str!("samples/structure.ml");
    let signature = include_str!("samples/signature.mli");
    let starts = |text: &str| text.lines().filter(|it| it.starts_with(char::is_lowercase)).count();
    assert_eq!(parse_structure(FileId(0), structure).unwrap().tree.len(), starts(structure));
    assert_eq!(parse_signature(FileId(0), signature).unwrap().tree.len(), starts(signature));
}
