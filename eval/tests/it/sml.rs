//! Standard ML runs and counterexamples, held against Poly/ML.

use std::process::Command;

use catalyst_eval::Options;

use crate::support::{Source, result_text};

const PRELUDE: &str = "
datatype shape = Pair of int * int | Named of {x : int, y : int}
fun trace f = let val log = ref [] val result = f (fn n => (log := n :: !log; n)) in (result, !log) end
";

#[test]
fn expressions_have_the_values_that_poly_gives() {
    let expressions: Vec<&str> = include_str!("sml_expressions.txt").lines().collect();
    let cases: String = expressions.iter().map(|it| format!("fun case_ _ = ({it})\n")).collect();
    let runs = Source::of_files(&[("main.sml", &format!("{PRELUDE}{cases}"))]).run_cases(100_000);
    assert_eq!(runs.len(), expressions.len());
    let claims =
        expressions.iter().zip(runs).map(|(it, run)| (it.to_string(), result_text(it, run)));
    assert_in_poly(PRELUDE, &claims.collect::<Vec<_>>());
}

#[test]
fn both_wrong_substitutions_are_refuted_by_calls_that_poly_repeats() {
    let specs = include_str!("../../../examples/sml/lambda.spec");
    let search = |text| {
        Source::of_files(&[("main.sml", text), ("main.spec", specs)])
            .search("subst", Options::default())
    };
    assert!(search(include_str!("../../../examples/sml/lambda.sml")).is_none());
    for text in [
        include_str!("../../../examples/sml/wrong/captures.sml"),
        include_str!("../../../examples/sml/wrong/replaces_bound.sml"),
    ] {
        let found = search(text).unwrap();
        assert_in_poly(text, &[(found.call, found.result)]);
    }
}

#[test]
fn counterexamples_of_every_shape_are_sml() {
    let text = r#"
datatype t = A of {n : int, s : string} | op ++ of int * int
structure S = struct
  datatype u = U of char option
  (*: inside : u -> {v | not v} *)
  fun inside (U c) = isSome c
end
(*: negative : n -> {v | v >= 0} *)
fun negative n = n div 2
(*: record : r -> {v | v <= 0} *)
fun record {a, b = (c, d)} = a + size c + length d
(*: variant : t -> {v | v = 0} *)
fun variant (A {n, ...}) = n | variant _ = 0
(*: symbolic : t -> {v | v = 0} *)
fun symbolic (op ++ (a, _)) = a | symbolic _ = 0
(*: ordered : order -> {v | v} *)
fun ordered order = order <> LESS
(*: cell : r -> {v | v = 0} *)
fun cell r = !r + 0
(*: higher : f -> l -> {v | Rmem(v) = Rmem(l)} *)
fun higher f l = foldl (fn (x, acc) => if f (x, 1) then x :: acc else acc) [] l
(*: grade : order -> {v | v = 0} *)
fun grade compare = case compare (1, 2) of LESS => 1 | _ => 0
infix 5 +++
(*: (+++) : (a, b) -> {v | v = a} *)
fun a +++ b = a + b
infix 5 plus
(*: plus : (a, b) -> {v | v = a} *)
fun a plus b = a + b
infixr 5 Then
datatype steps = Stop | op Then of int * steps
(*: stopped : s -> {v | v} *)
fun stopped Stop = true | stopped (_ Then _) = false
functor F (X : sig type t val size : t -> int end) = struct
  (*: measured : x -> {v | v = 0} *)
  fun measured x = X.size x
end
functor G (val limit : int) = struct
  (*: clamp : x -> {v | v = x} *)
  fun clamp x = Int.min (x, limit)
end
"#;
    let source = Source::of_files(&[("main.sml", text)]);
    let names =
        "S.inside negative record variant symbolic ordered cell higher grade +++ plus stopped";
    let claim = |name| {
        let found = source.search(name, Options::default()).unwrap_or_else(|| panic!("{name}"));
        (found.call, found.result)
    };
    let names = names.split(' ').chain(["F.measured", "G.clamp"]);
    assert_in_poly(text, &names.map(claim).collect::<Vec<_>>());
}

/// Fails unless each expression has its claimed result: a value, or `exception E`.
fn assert_in_poly(prelude: &str, claims: &[(String, String)]) {
    let check = |(at, (expression, result)): (usize, &(String, String))| {
        let (before, expression) = match expression.starts_with("structure") {
            true => expression.split_at(expression.rfind(';').unwrap() + 1),
            false => ("", &expression[..]),
        };
        let test = match result.strip_prefix("exception ") {
            Some(pattern) => format!("({expression}; false) handle {pattern} => true"),
            None => format!("({expression}) = ({result})"),
        };
        format!("{before} if {test} then print \"<{at}>\" else ();\n")
    };
    let checks: String = claims.iter().enumerate().map(check).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{prelude};\n{checks}")).unwrap();
    let output = Command::new("poly").arg("-q").stdin(file.reopen().unwrap()).output();
    let printed = String::from_utf8(output.expect("scripts/test installs poly").stdout).unwrap();
    let wrong = claims.iter().enumerate().filter(|(at, _)| !printed.contains(&format!("<{at}>")));
    let wrong: Vec<_> = wrong.map(|(_, claim)| claim).collect();
    assert!(wrong.is_empty(), "{wrong:#?}\n{printed}");
}
