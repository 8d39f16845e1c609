//! What the search finds, and the near copies in which it must find nothing.

use catalyst_eval::{Breach, Hint, Options, check_assumption, find_counterexample};

use crate::support::{Source, assert_in_ocaml};

const SAFETY: Options = Options { safety: true, overflow: false, deadline: None, is_brief: false };
const OVERFLOW: Options = Options { safety: false, overflow: true, ..SAFETY };
const PLAIN: Options = Options { safety: false, ..SAFETY };

/// With `bad` in place of `#`, the last function named `f` breaks on `call`, as OCaml confirms.
/// With `good` it does not break.
#[track_caller]
fn twins(
    options: Options,
    text: &str,
    [bad, good]: [&str; 2],
    call: &str,
) -> (Breach, Vec<String>) {
    let search = |text: &str| {
        let source = Source::new(text);
        let is_original = |var: &_| source.program.variable(*var).copy_of.is_none();
        let named = source.variables(|name| name.rsplit('.').next() == Some("f"));
        let mut targets = named.into_iter().filter(is_original);
        find_counterexample(
            &source.program,
            &source.specs,
            targets.next_back().unwrap(),
            options,
            &[],
        )
    };
    assert_eq!(search(&text.replace('#', good)), None);
    let text = text.replace('#', bad);
    let found = search(&text).expect("no counterexample");
    assert_eq!(found.call, call);
    assert_in_ocaml(&text, &[(found.call, found.result)]);
    (found.breach, found.notes)
}

#[test]
fn shows_both_sides_of_the_conjunct() {
    let text = "(*: f : l -> {v | Rmem(v) = Rmem(l) /\\ Robs(v) = Roas(l)} *)\nlet f l = # l";
    let (breach, notes) = twins(PLAIN, text, ["Fun.id", "List.rev"], "f [0; 1]");
    assert_eq!(notes, ["f [0; 1] returns [0; 1]", "Robs(v) is {(0, 1)}, but Roas(l) is {(1, 0)}"]);
    let Breach::Postcondition { conjunct } = breach else { panic!("{breach:?}") };
    assert_eq!(&text[conjunct.range()], "Robs(v) = Roas(l)");
}

#[test]
fn shows_the_witness_of_a_quantifier() {
    let text = "(*: f : {l | sorted(l)} -> {v | sorted(v)} *)\nlet f l = # l";
    let (_, notes) = twins(PLAIN, text, ["List.rev", "Fun.id"], "f [0; 1]");
    assert_eq!(notes[1], "Robs(v) has a = 1, b = 0, for which a <= b is false");
}

#[test]
fn bags_count_copies() {
    let text = "(*: f : l -> {v | Bmem(v) = Bmem(l)} *)\nlet f l = List.# compare l";
    let (_, notes) = twins(PLAIN, text, ["sort_uniq", "sort"], "f [0; 0]");
    assert_eq!(notes[1], "Bmem(v) is {0}, but Bmem(l) is {0, 0}");
}

#[test]
fn calls_are_valid_at_the_end_of_the_file() {
    let labelled = "(*: f : a -> b -> u -> {v | v >= 0} *)\nlet f ~a ?(b = 0) () = # (a + b)";
    twins(PLAIN, labelled, ["", "abs"], "f ~a:(-1) ?b:None ()");
    let nested = "module A = struct module B = struct
        type t = { n : int; c : c } and c = C | D of char
        (*: f : t -> {v | v} *)
        let f t = # t.c = C end end";
    twins(PLAIN, nested, ["", "true ||"], "A.B.f {A.B.n = 0; c = A.B.D 'a'}");
}

#[test]
fn a_functor_is_applied() {
    let text = "module Make (Ord : Set.OrderedType) = struct
        type t = Empty | Item of Ord.t
        (*: f : x -> t -> {v | v <> Empty} *)
        let f x = function Item y when Ord.compare x y < 0 -> Item x | Item y -> Item y | Empty -> # end";
    twins(PLAIN, text, ["Empty", "Item x"], "let module M = Make (Int) in M.f 0 M.Empty");
    let text = "module Make (P : sig type a val size : a -> int end) = struct
        (*: f : x -> {v | v > 0} *)
        let f x = # (P.size x) end";
    let call = "let module M = Make (struct type a = int let size = fun x -> x end) in M.f 0";
    twins(PLAIN, text, ["abs", "max 1"], call);
}

#[test]
fn a_type_of_a_functor_stays_within_the_call() {
    let text = "module Make (P : sig type a val unit : a end) = struct type t = T of P.a | U
        (*: f : x -> {v | v <> U} *)
        let f () = U end";
    let call = Source::new(text).search("Make.f", PLAIN).unwrap().call;
    assert!(call.ends_with("let unit = 0 end) in ignore (M.f ())"), "{call}");
    assert_in_ocaml(text, &[(format!("({call})"), "()".to_owned())]);
}

#[test]
fn the_argument_of_a_functor_goes_by_its_own_name() {
    let text = "module type P = sig\n(*: f : x -> {v | v > 0} *)\nval f : int -> int end
        module F (X : P) = struct end
        module Given = struct let f x = x end
        module A = F (Given)";
    assert_eq!(Source::new(text).search("A.X.f", PLAIN).unwrap().call, "Given.f 0");
    let unnamed = text.replace("(Given)", "(struct let f x = x end)");
    assert_eq!(Source::new(&unnamed).search("A.X.f", PLAIN).unwrap().call, "f 0");
}

#[test]
fn a_local_function_is_run_through_the_one_around_it() {
    let text = "let outer k l =
        (*: f : n -> {v | v >= k} *)
        let f n = # in List.map f l";
    let (_, notes) = twins(PLAIN, text, ["n", "max n k"], "outer 1 [0]");
    assert_eq!(notes[1..], ["on the way f 0 returns 0", "v is 0, but k is 1"]);
}

#[test]
fn a_call_outside_a_precondition_counts_even_if_it_returns() {
    let text = "(*: half : {n | n > 0} -> {v | v < n} *)\nlet half n = n / 2\nlet f l = List.map half (# l)";
    let (breach, notes) = twins(PLAIN, text, ["", "List.filter (fun n -> n > 0)"], "f [0]");
    assert!(matches!(breach, Breach::Precondition { callee: Some(_), .. }));
    assert_eq!(notes[1..], ["on the way it calls half 0", "n is 0"]);
}

#[test]
fn a_call_need_meet_only_one_spec() {
    let text = "(*: g : {n | n > 0} -> {v | v > 0}; g : {n | n # 0} -> {v | v <= 0} *)\nlet g n = n + 0\nlet f n = g n";
    twins(PLAIN, text, ["<", "<="], "f 0");
}

#[test]
fn an_assert_belongs_to_the_nearest_spec() {
    let text = "#\nlet g n = assert (n <> 1); n\n(*: f : n -> {v | v = n} *)\nlet f n = g n";
    let (breach, _) = twins(PLAIN, text, ["", "(*: g : n -> {v | v = n} *)"], "f 1");
    assert!(matches!(breach, Breach::Assertion(_)));
    let text = "(*: g : k -> v *)\nlet g k = k 1\n(*: f : n -> v *)\nlet f n = g (fun m -> assert (m > n || #))";
    twins(PLAIN, text, ["false", "true"], "f 1");
}

#[test]
fn an_ordinary_exception_is_no_counterexample() {
    let text = "(*: f : n -> {v | v <> 1} *)\nlet f n = if n = 1 then # else 10 / n * 0";
    twins(PLAIN, text, ["1", "failwith \"one\""], "f 1");
}

#[test]
fn safety_failures_count_if_they_escape() {
    let caught = |body| format!("let f (n : int) = try {body} with #");
    let handlers = ["Exit -> 0", "_ -> 0"];
    assert!(matches!(
        twins(SAFETY, &caught("1 / n"), handlers, "f 0").0,
        Breach::DivisionByZero(_)
    ));
    assert!(matches!(
        twins(SAFETY, &caught("(match n with 0 -> 0)"), handlers, "f 1").0,
        Breach::MatchFailure(_)
    ));
    twins(SAFETY, &caught("[| 0 |].(n)"), handlers, "f 1");
    twins(SAFETY, &caught("List.hd (List.init (abs n) succ)"), handlers, "f 0");
    twins(SAFETY, "let f n = if n = 0 then # else 0", ["1 / n", "raise Division_by_zero"], "f 0");
}

#[test]
fn wrapping_counts_only_when_asked() {
    let text = "(*: f : n -> {v | v >= n} *)\nlet f n = if n = max_int && # then n else n + 1";
    assert!(matches!(
        twins(OVERFLOW, text, ["false", "true"], "f 4611686018427387903").0,
        Breach::Overflow(_)
    ));
    let source = Source::new("(*: f : u -> {v | v > 0} *)\nlet f () = max_int + 1");
    assert_eq!(source.search("f", PLAIN), None);
}

#[test]
fn function_arguments_meet_their_own_specs() {
    let text = "(*: f : (x -> {y | y > x}) -> n -> {v | v > n + #} *)\nlet f g n = g (g n)";
    twins(PLAIN, text, ["2", "1"], "f (fun x -> x + 1) 0");
    let text = "(*: f : ({x | x > 0} -> y) -> n -> v *)\nlet f g n : int = g (abs n + #)";
    let (breach, _) = twins(PLAIN, text, ["0", "1"], "f (fun x -> x) 0");
    assert!(matches!(breach, Breach::Precondition { callee: None, .. }));
}

#[test]
fn relation_variables_are_tried_at_instances() {
    let text = "(*: (Rm) f : (acc -> x -> {v | Rm(v) = {x} U Rm(acc)}) -> b -> l -> {v | Rm(v) = Rmem(l) U Rm(b)} *)
        let rec f g b = function [] -> b | x :: xs -> let next = g b x in f g # xs";
    let (_, notes) =
        twins(PLAIN, text, ["(if true then b else next)", "next"], "f (fun x y -> y :: x) [] [0]");
    assert_eq!(notes[1], "taking Rm as Rmem");
}

#[test]
fn recorded_calls_decide_what_a_function_returned() {
    let text = "(*: f : p -> l -> {v | forall x in Rmem(v). p(x) ~> true} *)\nlet f p l = List.filter (# p) l";
    twins(PLAIN, text, ["Fun.negate", ""], "f (fun _ -> false) [0]");
}

#[test]
fn top_level_effects_happen_first() {
    let text =
        "let r = ref 0\nlet set n = r := n\nlet () = #\n(*: f : u -> {v | v = 5} *)\nlet f () = !r";
    twins(PLAIN, text, ["set 4", "set 5"], "f ()");
    twins(PLAIN, text, ["set 4", "set (read_int ())"], "f ()");
}

#[test]
fn what_is_unspecified_shows_nothing() {
    let text = "(*: f : n -> {v | v = #} *)\nlet f n = n - n";
    twins(PLAIN, text, ["1 / (n + 1)", "0 / n"], "f 0");
    twins(PLAIN, "(*: f : u -> {v | v > 9} *)\nlet f () = #", ["1", "Random.int 2"], "f ()");
}

#[test]
fn constants_and_large_inputs_are_tried() {
    twins(PLAIN, "(*: f : n -> {v | v} *)\nlet f n = n <= 1000 || #", ["false", "true"], "f 1001");
    twins(
        PLAIN,
        "(*: f : s -> {v | v} *)\nlet f s = s <> \"magic\" || #",
        ["false", "true"],
        "f \"magic\"",
    );
    let text = "(*: f : {l | forall (a, b) in Robs(l). a < b} -> {v | v} *)\nlet f l = List.length l < 7 || #";
    twins(PLAIN, text, ["false", "true"], "f [0; 1; 2; 3; 4; 5; 6]");
}

#[test]
fn a_hint_is_confirmed_and_shrunk() {
    let source = Source::new(
        "(*: f : a -> b -> l -> {v | v} *)\nlet f a b (_ : int array) = not (a + b = 100_000 && a - b = 2_468)",
    );
    let search = |b| {
        let hint = vec![Hint::Int(51_234), Hint::Int(b), Hint::Length(500)];
        find_counterexample(&source.program, &source.specs, source.variable("f"), PLAIN, &[hint])
    };
    assert_eq!(search(48_766).unwrap().call, "f 51234 48766 [||]");
    assert_eq!(search(48_767), None);
}

#[test]
fn a_false_assumption_is_found() {
    let check = |body: &str| {
        let source =
            Source::new(&format!("(*: assume f : n -> {{v | v >= 0}} *)\nlet f n = {body}"));
        check_assumption(&source.program, &source.specs, source.variable("f"))
            .map(|found| found.call)
    };
    assert_eq!(check("n * n * n").as_deref(), Some("f (-1)"));
    assert_eq!(check("assert (n > 0); n * n"), None);
}

#[test]
fn library_containers_are_built_by_their_own_functions() {
    let text = "module S = Set.Make (String)
        (*: f : s -> t -> {v | v >= 0} *)
        let f s t = abs (Hashtbl.find t 0) # S.cardinal s";
    let call = r#"f (S.of_seq (List.to_seq ["a"])) (Hashtbl.of_seq (List.to_seq [(0, 0)]))"#;
    twins(PLAIN, text, ["-", "+"], call);
}

#[test]
fn results_are_fed_back_to_meet_a_tight_invariant() {
    let text = "(*: measure top [] = 0 | (x :: _) = x;
            measure counted [] = true | (x :: xs) = x = top(xs) + 7 /\\ counted(xs);
            f : {l | counted(l)} -> {v | counted(v)} *)
        let f l = match l with [] -> [ 7 ] | x :: _ -> (x + if x / 7 = 3 then # else 7) :: l";
    twins(PLAIN, text, ["6", "7"], "f [21; 14; 7]");
}

#[test]
fn standard_ml_is_run_and_shown_as_standard_ml() {
    let search = |body: &str| {
        let code = format!("fun f (n, l, g) = {body}");
        let specs = "f : (n, l, g) -> {v | v >= 0}";
        let source = Source::of_files(&[("main.sml", &code), ("main.spec", specs)]);
        source.search("f", PLAIN).map(|found| found.notes[0].clone())
    };
    let found = search(
        "case l of [SOME c, NONE] => if c = #\"a\" then n div 2 + abs (g 0) else 0 | _ => 0",
    );
    assert_eq!(found.unwrap(), "f (~1, [SOME #\"a\", NONE], (fn x => x)) returns ~1");
    assert_eq!(search("n mod 2"), None);
    let ordered = |first, second| {
        search(&format!("let val r = ref 0 in (fn _ => !r) (r := {first}, r := {second}) end"))
    };
    assert!(ordered("1", "~1").is_some() && ordered("~1", "1").is_none());
}

#[test]
fn deep_patterns_and_long_runs_are_reached() {
    let text = "type e = Num of int | Var of string | Add of e * e | Mul of e * e | Neg of e
        (*: f : e -> {v | v} *)
        let f = function Neg (Add (Mul (Neg (Num 2), Var _), Neg (Neg (Var _)))) -> # | _ -> true";
    let call = r#"f (Neg (Add (Mul (Neg (Num 2), Var "a"), Neg (Neg (Var "a")))))"#;
    twins(PLAIN, text, ["false", "true"], call);
    let text = "(*: f : n -> {v | v} *)\nlet f n = n < 0 || n * n < 2500 || n * n > 9999 || #";
    twins(PLAIN, text, ["false", "true"], "f 50");
}

#[test]
fn a_small_input_may_have_a_large_result() {
    let items: Vec<_> = (0..200).map(|item| item.to_string()).collect();
    let text =
        |spec: &str| format!("(*: f : x -> {{v | {spec}}} *)\nlet f x = [x; {}]", items.join("; "));
    twins(PLAIN, &text("len(v) = #"), ["200", "201"], "f 0");
    twins(PLAIN, &text("not (# in Rmem(v) - {x})"), ["199", "200"], "f 0");
    twins(PLAIN, &text("x <= # => sorted(v)"), ["1", "0"], "f 1");
}

#[test]
fn every_parameter_of_a_functor_gets_its_argument() {
    for (parameters, arguments) in [
        ("()", "()"),
        ("(X : sig end)", "(struct end)"),
        (
            "(X : sig val n : int end) (_ : sig type t end)",
            "(struct let n = 0 end) (struct type t = int end)",
        ),
    ] {
        let text = format!(
            "module F {parameters} = struct\n(*: f : x -> {{v | v > x}} *)\nlet f x = x + # end"
        );
        twins(PLAIN, &text, ["0", "1"], &format!("let module M = F {arguments} in M.f 0"));
    }
}

#[test]
fn a_call_that_the_end_of_the_file_cannot_make_says_so() {
    let f = "\n(*: f : x -> {v | v > 0} *)\nlet f = function A -> 0 | B -> 1\n";
    let (ty, val) = ("type t = A | B", "val f : t -> int");
    for (template, [hides, shows], name) in [
        (format!("{ty} {f} let # = 1"), ["f", "g"], "f"),
        (format!("module M : sig {ty} # end = struct {ty} {f} end"), ["", val], "M.f"),
        (format!("module M : sig # {val} end = struct {ty} {f} end"), ["type t", ty], "M.A"),
        (
            format!("module F (X : sig end) = struct end module M = #(struct {ty} {f} end)"),
            ["F ", ""],
            "M.f",
        ),
    ] {
        let last_note = |part| {
            let source = Source::new(&template.replace('#', part));
            let target = source.variables(|name| name.rsplit('.').next() == Some("f"))[0];
            let found = find_counterexample(&source.program, &source.specs, target, PLAIN, &[]);
            found.unwrap().notes.pop().unwrap()
        };
        assert!(
            last_note(hides).starts_with(&format!("`{name}` is shadowed or hidden")),
            "{template}"
        );
        assert_eq!(last_note(shows), "v is 0", "{template}");
    }
}

#[test]
fn an_argument_calls_its_own_callbacks_as_its_spec_says() {
    let text = "(*: f : (({n | n > 0} -> u) -> w) -> v *)
        let f (each : (int -> unit) -> unit) = each (fun n -> assert (n > #))";
    twins(PLAIN, text, ["1", "0"], "f (fun x -> x 1)");
    let text = "(*: f : (a, (b, (x -> {y | y <> 30 * 30}))) -> {v | v <> 30 * 30 + #} *)
        let f ((), ((), g)) = 0 + g (30 * 30)";
    twins(PLAIN, text, ["1", "0"], "f ((), ((), (fun x -> x + 1)))");
}

#[test]
fn a_local_function_does_not_answer_for_an_argument_that_breaks_its_spec() {
    let text = "let outer () =
        (*: f : (x -> {y | y > #}) -> v *)
        let f g = assert (g () > 0) in f (fun () -> 0)";
    twins(PLAIN, text, ["-1", "0"], "outer ()");
}

#[test]
fn a_functor_gets_only_an_argument_that_it_takes() {
    let text =
        "module F (X : sig\n(*: g : n -> {v | v <> 30 * #} *)\nval g : int -> int end) = struct
        (*: f : u -> {v | v <> 30 * 30} *)\nlet f () = X.g (30 * 30) end";
    twins(PLAIN, text, ["31", "30"], "let module M = F (struct let g = fun x -> x end) in M.f ()");
    let text = "module F (X : sig val n : int end) = struct
        let () = if X.n # 0 then invalid_arg \"F\"\nlet f () = 1 / X.n end";
    twins(SAFETY, text, ["<", "<="], "let module M = F (struct let n = 0 end) in M.f ()");
}

#[test]
fn a_safe_precondition_binds_the_caller_and_not_the_callee() {
    twins(SAFETY, "(*: safe f : {n | n # 0} -> v *)\nlet f n = 1 / n", [">=", "<>"], "f 0");
    let text =
        "(*: safe g : {n | n > 0} -> v; g : {n | n < 9} -> v *)\nlet g n = n + 0\nlet f () = g #";
    twins(SAFETY, text, ["0", "1"], "f ()");
    twins(SAFETY, text, ["9", "8"], "f ()");
}

#[test]
fn a_function_with_a_spec_runs_as_far_as_its_arguments_go() {
    let text = "(*: add : r -> {y | y >= 0} -> v *)\nlet add r = let x = !r in fun y -> x + y
        (*: f : u -> {v | v = #} *)\nlet f () = let r = ref 1 in let g = add r in r := 5; g 0";
    twins(PLAIN, text, ["5", "1"], "f ()");
}

#[test]
fn a_precondition_says_nothing_of_a_call_at_another_type() {
    let text = "(*: g : {l | 0 in Rmem(l)} -> v *)\nlet g l = List.length l\nlet f () = g [ # ]";
    twins(PLAIN, text, ["1", "'a'"], "f ()");
}

#[test]
fn a_polymorphic_parameter_gets_a_polymorphic_function() {
    let spec = "\n(*: f : x -> {v | v # 0} *)\n";
    let text =
        format!("module F (X : sig val id : 'a -> 'a end) = struct {spec} let f () = X.id 0 end");
    twins(PLAIN, &text, [">", "="], "let module M = F (struct let id = fun x -> x end) in M.f ()");
}

#[test]
fn no_value_is_made_up_behind_a_signature() {
    let text = "module P : sig type t # val one : t val get : t -> int end = struct
        type t = P of int let one = P 1 let get (P n) = n end
        (*: f : p -> {v | v > 0} *)\nlet f p = P.get p";
    twins(PLAIN, text, ["= P of int", ""], "f (P.P 0)");
}

#[test]
fn labels_are_shown_after_an_argument_that_fails_to_match() {
    twins(SAFETY, "let f ~a:(#) ~b = b + 0", ["Some ()", "Some () | None"], "f ~a:None ~b:0");
}

#[test]
fn a_vast_value_is_built_and_written_with_sharing() {
    let types: String =
        (1..=40).map(|n| format!("type t{n} = {{ l{n} : t{0}; r{n} : t{0} }}\n", n - 1)).collect();
    let path: String = (1..=40).rev().map(|n| format!(".r{n}")).collect();
    let text = |more| {
        format!(
            "type t0 = int\n{types}(*: f : t -> {{v | v > t{path}}} *)\nlet f t = t{path} + {more}"
        )
    };
    assert_eq!(Source::new(&text(1)).search("f", PLAIN), None);
    let found = Source::new(&text(0)).search("f", PLAIN).unwrap();
    assert!(found.call.len() < 4_000 && found.call.ends_with("in f part'35"), "{}", found.call);
    assert_in_ocaml(&text(0), &[(found.call, found.result)]);
}

#[test]
fn the_argument_of_a_functor_is_called_only_as_some_spec_allows() {
    let text = "module F (X : sig\n#\nval f : int -> int end) = struct include X end
        module Given = struct\n(*: f : {n | n > 0} -> v *)\nlet f n = n + 0 end
        module A = F (Given)";
    let search = |spec| Source::new(&text.replace('#', spec)).search("A.X.f", PLAIN);
    assert_eq!(search("(*: f : {n | n >= 0} -> v *)").unwrap().call, "Given.f 0");
    assert_eq!(search(""), None);
}
