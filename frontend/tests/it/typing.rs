//! Each feature has a program that OCaml accepts, with the type of its `it`, and a near copy that
//! OCaml refuses. The typer must agree on both.

use crate::support::{ocamlc_interface, program};

/// The twin has `to` in place of the last `from`.
#[track_caller]
fn twins(text: &str, ty: &str, (from, to): (&str, &str)) {
    let good = program(text);
    assert_eq!(good.errors(), [""; 0]);
    assert!(!good.core().contains("<opaque"), "{}", good.core());
    assert_eq!(good.type_of("it"), ty);
    let output = ocamlc_interface("main.ml", text);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let (before, after) = text.rsplit_once(from).unwrap();
    let bad = format!("{before}{to}{after}");
    assert!(!ocamlc_interface("main.ml", &bad).status.success(), "OCaml accepts {bad}");
    let codes: Vec<_> = program(&bad).loaded.diagnostics.iter().map(|it| it.code).collect();
    assert_eq!(codes, ["type"], "{bad}");
}

#[test]
fn let_generalises_and_fun_does_not() {
    twins(
        "let it = let id = fun x -> x in (id 1, id true)",
        "int * bool",
        ("let id = fun x -> x in", "fun id ->"),
    );
    twins("let it f x = f (f x)", "('a -> 'a) -> 'a -> 'a", ("f x)", "f f)"));
}

#[test]
fn value_restriction() {
    twins(
        "let r () = ref [] let it = (1 :: !(r ()), 'c' :: !(r ()))",
        "int list * char list",
        ("r () = ref []", "r = let c = ref [] in fun () -> c"),
    );
    twins(
        "let e = List.rev [] let it = (1 :: e, 'c' :: e)",
        "int list * char list",
        ("List.rev []", "List.rev [1]"),
    );
    twins("let it = ref [] let () = it := [1]", "int list ref", ("[1]", "[1]; it := ['c']"));
    twins(
        "type 'a t = { v : 'a list } let e = Fun.id { v = [] } let it = (1 :: e.v, 'c' :: e.v)",
        "int list * char list",
        ("{ v :", "{ mutable v :"),
    );
}

#[test]
fn recursion() {
    twins("let rec it n = n = 0 || odd (n - 1) and odd n = n = 1", "int -> bool", ("rec ", ""));
    twins(
        "type 'a t = One of 'a | Deep of ('a * 'a) t
         let rec it : 'a. 'a t -> int = function One _ -> 1 | Deep t -> it t",
        "'a t -> int",
        ("'a. ", ""),
    );
    twins(
        "let it : type a. a -> a list = fun x -> [(x : a)]",
        "'a -> 'a list",
        ("(x : a)", "x + 1"),
    );
}

#[test]
fn annotations() {
    twins(
        "type t = { a : int } type u = { a : bool } let (it : t), n = ({ a = 1 }, 2)",
        "t",
        ("it : t", "it : u"),
    );
    twins("let it (x : 'a) (y : 'a) = (x + 1, y)", "int -> int -> int * int", (", y)", ", not y)"));
    twins("let it (type a) (x : a) : a * _ = (x, 1)", "'a -> 'a * int", ("(x, 1)", "[x]"));
    twins("let it : int list = []", "int list", ("int list", "(int, int) list"));
    twins("let it : int list = []", "int list", ("int list", "innt list"));
}

#[test]
fn constructors() {
    twins("type t = A of int * int let it = A (1, 2)", "t", ("(1, 2)", "1"));
    twins(
        "type t = A of (int * int) let it p = A p",
        "int * int -> t",
        ("(int * int)", "int * int"),
    );
    twins(
        "type t = A of int * int | B let it = function A _ -> 1 | B -> 2",
        "t -> int",
        ("| B ->", "| Cee ->"),
    );
    twins(
        "type t = A | B type u = A | C let it (x : t) = match x with A -> 1 | B -> 2",
        "t -> int",
        ("| B ->", "| C ->"),
    );
    twins("type t = .. type t += A of int let it = A 1", "t", ("A 1", "A 'c'"));
    twins(
        "exception E of int exception F = E let it f = try f () with F n -> n",
        "(unit -> int) -> int",
        ("-> n", "-> not n"),
    );
}

#[test]
fn records() {
    twins("type t = { x : int; y : int } let it = { y = 1; x = 2 }", "t", ("; x = 2", ""));
    twins("type t = { mutable x : int } let it r = r.x <- 1", "t -> unit", ("mutable ", ""));
    twins(
        "type t = { x : int } type u = { x : bool } let it (r : t) = r.x + 1",
        "t -> int",
        ("r : t", "r : u"),
    );
    twins(
        "type t = { x : int } type u = { x : int; y : int } let it = { x = 1 }",
        "t",
        ("= 1", "= ()"),
    );
    twins(
        "type 'a t = { v : 'a; n : int } let it r = { r with v = 'c' }",
        "'a t -> char t",
        ("v = 'c'", "n = 'c'"),
    );
    twins(
        "module M = struct type t = { x : int; y : int } end let it { x; M.y } = x + y",
        "M.t -> int",
        ("x + y", "x @ y"),
    );
    twins(
        "type t = N of { l : t; n : int } | E let it = function N r -> N { r with n = r.n } | E -> E",
        "t -> t",
        ("r.n", "r.l"),
    );
}

#[test]
fn type_equations() {
    twins("type a = b list and b = B of a let it : a = [B []]", "b list", ("B []", "B 1"));
    twins(
        "type t = int module M = struct type nonrec t = t list end let it : M.t = [1]",
        "int list",
        ("[1]", "1"),
    );
    twins(
        "module M = struct type t = A | B end type t = M.t = A | B let it = [A; M.B]",
        "M.t list",
        ("= M.t = ", "= "),
    );
}

#[test]
fn patterns() {
    twins(
        "let it = function (x, 0) | (0, x) -> x | _ -> 1",
        "int * int -> int",
        ("(0, x)", "(0, _)"),
    );
    twins("let it (x, y) = x + y", "int * int -> int", ("(x, y) = x + y", "(x, x) = x"));
    twins(
        "let it = function [| 'a' .. 'z'; c |] when c = 'c' -> 1 | _ -> 0",
        "char array -> int",
        ("c = 'c'", "c"),
    );
    twins(
        "let it f = match f () with Some (lazy x) -> x | None | exception Exit -> 0",
        "(unit -> int lazy_t option) -> int",
        ("Exit", "None"),
    );
}

#[test]
fn an_alias_has_the_widest_type_of_its_pattern() {
    twins(
        "let it = function Ok n -> Ok (n > 0) | Error _ as e -> e",
        "(int, 'a) result -> (bool, 'a) result",
        ("Error _ as e", "e"),
    );
    twins(
        "let it (a : int option) b = match a, b with (None as n, _) | (_, (None as n)) -> n | _ -> Some 'c'",
        "int option -> int option -> char option",
        ("(None as n, _)", "(n, _)"),
    );
}

#[test]
fn labels() {
    twins("let f ~a ~b = a :: b let it = f ~b:[] ~a:1", "int list", ("~a:1", "~c:1"));
    twins("let f ~a ~b = a + b let it = f 1 2", "int", ("1 2", "1 2 3"));
    twins(
        "let f ?(n = 1) () = n let it = (f (), f ~n:2 (), f ?n:None ())",
        "int * int * int",
        ("None", "2"),
    );
    twins("let f ?(n = 1) x = x + n let it = List.map f [1]", "int list", ("?(n = 1)", "~n"));
    twins("let f ~a b = a + b let it = (f 1) ~a:2", "int", ("~a:2", "~b:2"));
    twins(
        "let rec it x = g ~b:x ~a:1 and g ~a ~b = if b then a else 0",
        "bool -> int",
        ("~a:1", "~a:x"),
    );
    twins(
        "let it = ListLabels.fold_left ['c'] ~init:0 ~f:(fun n _ -> n)",
        "int",
        ("-> n", "-> ()"),
    );
}

#[test]
fn imperative_code() {
    twins("let it a = for i = 0 to 2 do a.(i) <- i done", "int array -> unit", ("to 2", "to 2."));
    twins("let it r = while !r do r := false done", "bool ref -> unit", ("false", "0"));
    twins("let it c = if c then ()", "bool -> unit", ("()", "1"));
    twins("let it c = if c then 1 else assert false", "bool -> int", ("false", "c"));
}

#[test]
fn operators() {
    twins(
        "let it l = l |> List.map succ |> fun l -> List.hd @@ l",
        "int list -> int",
        ("succ", "1"),
    );
    twins(
        "let ( let* ) = Option.bind
         let ( and* ) a b = match a, b with Some a, Some b -> Some (a, b) | _ -> None
         let it a b = let* x = a and* y = b in Some (x + y)",
        "int option -> int option -> int option",
        ("Some (x + y)", "x + y"),
    );
}

#[test]
fn formats() {
    twins(
        r#"let it = Printf.sprintf "%5d %% %s %.*f %Ld %c""#,
        "int -> string -> int -> float -> int64 -> char -> string",
        (r#"%c""#, r#"%c" 'c'"#),
    );
    twins(
        r#"let it p = Format.asprintf "@[%a@]" p 1"#,
        "(formatter -> int -> unit) -> string",
        (" p 1", " 1 p"),
    );
}

#[test]
fn structures() {
    twins("module M = struct let x = 1 end let it = M.(x + x)", "int", ("M.(", "("));
    twins(
        "module M = struct let x = 1 end module N = struct include M end let it = N.x",
        "int",
        ("include", "open"),
    );
    twins(
        "let it x = let module M = struct let y = [x] end in M.y",
        "'a -> 'a list",
        ("M.y", "M.x"),
    );
}

#[test]
fn a_signature_hides_types_and_values() {
    let sealed =
        "module M : sig type t val x : t end = struct type t = int let x = 1 let y = 2 end";
    twins(&format!("{sealed} let it = [M.x]"), "int list", ("[M.x]", "[M.x; 1]"));
    twins(&format!("{sealed} let it = M.x"), "int", ("M.x", "M.y"));
    twins(
        "module M : sig val f : int -> int end = struct let f x = x end let it = M.f",
        "int -> int",
        ("int -> int", "'a -> 'b"),
    );
    twins(
        "module M : sig val x : int end = struct let x = 1 end let it = M.x",
        "int",
        ("let x", "let y"),
    );
}

#[test]
fn constraints_on_signatures() {
    let text = |constraint: &str| {
        format!(
            "module type S = sig type t val x : t end
             module type T = sig include S val y : t end
             module M : T {constraint} = struct type t = int let x = 1 let y = 2 end
             let it = M.x + M.y"
        )
    };
    twins(&text("with type t = int"), "int", ("with type t = int", ""));
    twins(&text("with type t := int"), "int", ("M.x +", "(M.x : M.t) +"));
    twins(
        "module A = struct type t = int end
         module M : sig module B : sig type t end val x : B.t end with module B = A =
           struct module B = A let x = 1 end
         let it = M.x + 1",
        "int",
        ("with module B = A", ""),
    );
    twins(
        "module type S = sig val x : int end
         module M : sig include S val x : bool end = struct let x = true end let it = M.x",
        "bool",
        ("true", "1"),
    );
}

#[test]
fn the_type_of_a_module() {
    twins(
        "module M : sig
           type t
           module A : sig type l = t list end
           module B : module type of A
           val x : B.l
         end = struct
           type t = int module A = struct type l = t list end module B = A let x = [1]
         end
         let it : M.t list = M.x",
        "int list",
        ("M.t list", "int list"),
    );
}

#[test]
fn functors() {
    let functor = "module F (X : sig type t val x : t end) = struct let y = [X.x] end";
    twins(
        &format!("{functor} module A = F (struct type t = int let x = 1 end) let it = A.y"),
        "int list",
        ("[X.x]", "[X.x; 1]"),
    );
    twins(
        "module S = Set.Make (String) let it = S.elements (S.singleton \"a\")",
        "string list",
        ("\"a\"", "1"),
    );
    twins(
        "module F (A : sig val a : int end) (B : sig val b : int end) = struct let c = A.a + B.b end
         module G = F (struct let a = 1 end) module H = G (struct let b = 2 end) let it = H.c",
        "int",
        ("H.c", "H.a"),
    );
    twins(
        "let it () = let module H = Hashtbl.Make (struct type t = int let equal = ( = ) let hash n = n end) in
           let a = H.create 1 and b = H.create 1 in H.add a 1 (); H.add b 1 'c'",
        "unit -> unit",
        ("H.add b", "H.add a"),
    );
}

#[test]
fn a_functors_argument_must_fit() {
    let functor = "module F (X : sig val x : int end) = struct let y = X.x end";
    let text = format!("{functor} module A = F (struct let x = 1 end) let it = A.y");
    twins(&text, "int", ("x = 1", "x = 'c'"));
    twins(&text, "int", ("let x", "let z"));
}
