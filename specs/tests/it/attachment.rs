//! Which definition a spec is for, and which relation a name means.

use catalyst_specs::logic::{RelationKind, Trust};

use crate::support::{accepted, read, read_files, twins};

const SET: &str = "module type ORDER = sig
  type t
  (*: assume compare : a -> b -> {c | c = 0 <=> a = b} *)
  val compare : t -> t -> int
end
module Make (Ord : ORDER) = struct
  type t = Empty | Add of Ord.t * t
  (*: relation Rtop (Add (x, _)) = {x}; relation Rset = Rtop* *)
  (*: add : x -> s -> {v | x in Rset(v)} *)
  let add x s = Add (x, s)
  let empty = Empty
end
module Ints = Make (struct type t = int let compare a b = a - b end)
";

#[test]
fn an_inline_spec_is_for_the_next_definition_in_its_scope() {
    let source = "let f x = x\n(*: f : x -> {v | v > x} *)\nlet g = 1\nlet f x = x + 1\nlet f = ()";
    let read = accepted(source);
    let variable = read.loaded.program.variable(read.specified("f")[0]);
    assert_eq!(variable.span.start as usize, source.find("f x = x + 1").unwrap());
    let source = "(*: reverse : l -> v *)\nlet reverse l = l";
    twins(source, ("reverse", "revrese"), "spec-target", "did you mean `reverse`?");
    twins(
        source,
        ("let reverse l = l", "module M = struct let reverse l = l end"),
        "spec-target",
        "`M.reverse`",
    );
    crate::support::read("let f = 1\n(*: f : v *)").says("spec-target", "goes before");
}

#[test]
fn a_spec_file_is_for_the_value_that_is_exported() {
    for rest in ["", "include Unknown", "open struct let f = 3 end", "include A open B"] {
        let source = format!(
            "module A = struct end module B = struct let f = 0 end
             let f = 1 include struct let f = 2 end {rest}"
        );
        let read = read_files(&[("main.ml", &source), ("main.spec", "f : {v | v > 0}")]).clean();
        let specified = read.specs.specs.keys().map(|var| read.loaded.program.variable(*var));
        let found = specified.filter(|it| &*it.name == "f").map(|it| it.span.start as usize);
        assert_eq!(found.collect::<Vec<_>>(), [source.find("f = 2").unwrap()], "{rest}");
    }
}

#[test]
fn any_value_can_be_named() {
    let read = accepted(
        "(*: exists : a; ( *@ ) : b; (mod) : c; assume measure : d; not : e; assume : f *)
let exists, ( *@ ), (mod), measure, not, assume = 1, 2, 3, 4, 5, 6",
    );
    let names = ["exists", "*@", "mod", "measure", "not", "assume"];
    assert_eq!(names.map(|name| read.shown(name).join("")), ["a", "b", "c", "d", "e", "f"]);
    assert_eq!(read.specs.of(read.specified("measure")[0])[0].trust, Trust::Assumed);
}

#[test]
fn comments_that_are_not_specs_are_skipped() {
    accepted("let f x (*: int *) = x\nlet g (*: x:int -> int *) = f\nlet h (*: [`A] *) = `A");
    read("(*: int -> int *)\nlet f x = x").says("spec-ignored", "does not start as a spec");
    let late = read("let g = 1 (*: f : x -> {v | v = x} *)\nlet f x = x");
    late.says("spec-ignored", "after other code");
    assert_eq!(late.specified("f"), []);
}

#[test]
fn a_local_spec_sees_the_variables_around_it() {
    let source = "(*: (R) f : n -> l -> {v | R(n) = {}} *)
let f (n : int) l =
  (*: go : i -> {v | v <= n /\\ R(i) = {}} *)
  let rec go i = if i > n then n else go (i + 1) in
  let m = go 0 in m + l
let g =
  (*: one : {v | v = 1} *)
  let one = 1 in one";
    assert_eq!(accepted(source).shown("f.go"), ["i -> {v | v <= n /\\ R(i) = {}}"]);
    twins(source, ("v <= n", "v <= m"), "spec-unbound", "`m`");
}

#[test]
fn a_local_spec_may_need_the_instance_of_the_spec_around_it() {
    let source = "(*: f : l -> {v | Rmem[Rfst](l) = {}} *)
let f l =
  (*: copy : {v | Rmem[Rfst](v) = {}} *)
  let copy = List.rev l in copy";
    twins(source, ("[Rfst](l)", "(l)"), "spec-sort", "annotate");
}

#[test]
fn a_spec_file_is_for_the_last_definition_and_reaches_inside() {
    let code = "let f = ()\nlet f l = let rec go x = x in go l\nmodule M = struct let g x = x end";
    for name in ["main.spec", "given.spec"] {
        let with = |specs| read_files(&[("main.ml", code), (name, specs)]);
        let read = with("f : a -> b; f.go : c -> d; M.g : e -> f; module M { g : h -> i }").clean();
        assert_eq!([read.shown("f"), read.shown("f.go")], [["a -> b"], ["c -> d"]]);
        assert_eq!(read.shown("M.g"), ["e -> f", "h -> i"]);
        with("go : a").says("spec-target", "did you mean `f.go`?");
        with("module N { g : a }").says("spec-target", "did you mean `M`?");
        with("module M { g : a").says("spec-syntax", "never closed");
        with("f : (a : int) -> b").says("spec-syntax", "ML types are never written");
        with("f : a -> b M.g : c").says("spec-syntax", "separated by `;`");
        with("List.rev : l -> v").says("spec-target", "List.rev");
    }
}

#[test]
fn a_spec_in_an_interface_is_for_the_exported_value() {
    let code = "type t = A | B\n(*: measure rank A = 0 | B = 1 *)\nlet f = ()\nlet f _ = B";
    let with = |interface: &str| read_files(&[("main.ml", code), ("main.mli", interface)]);
    let interface = "type t\n(*: f : x -> {v | rank(v) = 1} *)\nval f : int -> t";
    assert_eq!(with(interface).clean().shown("f"), ["x -> {v | rank(v) = 1}"]);
    with(&interface.replace("(*: f", "(*: g")).says("spec-target", "`g`");
}

#[test]
fn a_claim_about_another_files_value_is_refused() {
    let source = "module M : sig\n(*: assume rev : l -> {v | v = l} *)\nval rev : 'a list -> 'a list\nend = List";
    twins(source, ("assume ", ""), "spec-target", "another file");
}

#[test]
fn each_copy_of_a_functor_has_its_specs() {
    let read = accepted(&format!(
        "{SET}(*: one : {{v | 1 in Ints.Rset(v)}} *)\nlet one = Ints.(add 1 empty)"
    ));
    let (own, copy) = (read.specified("Make.add")[0], read.specified("Ints.add")[0]);
    let span = read.specs.of(own)[0].span;
    assert!(read.specs.copied.contains(&(copy, span)) && !read.specs.copied.contains(&(own, span)));
    assert_eq!(read.specs.relations.iter().filter(|def| &*def.name == "Rset").count(), 2);
    assert_eq!(read.shown("Make.Ord.compare").len(), 1);
    assert_eq!(read.shown("Ints.Ord.compare").len(), 1);
    twins(SET, ("x in Rset(v)", "x in Rset(x)"), "spec-sort", "`Rset` takes");
}

#[test]
fn a_spec_file_reaches_the_copies_of_a_functor() {
    for specs in [
        "Make.empty : {v | Rset(v) = {}}; assume Make.Ord.compare : a -> b -> c",
        "module Make { predicate none(s) = s = Empty; empty : {v | none(v)}; Ord.compare : a -> b -> c }",
    ] {
        let read = read_files(&[("main.ml", SET), ("main.spec", specs)]).clean();
        assert_eq!([read.shown("Make.empty").len(), read.shown("Ints.empty").len()], [1, 1]);
        assert_eq!(read.shown("Ints.Ord.compare").len(), 2);
    }
    let read = read_files(&[("main.ml", SET), ("main.spec", "Ints.empty : {v | false}")]).clean();
    let copy = read.specified("Ints.empty")[0];
    assert!(!read.specs.copied.contains(&(copy, read.specs.of(copy)[0].span)));
}

#[test]
fn relations_are_found_lexically_then_by_module() {
    let module = |name, n| {
        format!(
            "module {name} = struct\n(*: relation R{n} _ = {{{n}}}; relation R = R{n} *)\nend\n"
        )
    };
    let meaning = |before: &str, name: &str| {
        let spec = format!("{before}\n(*: x : {{v | {name}(v) = {{}}}} *)\nlet x = 0");
        let source = format!("{}{}{spec}", module("A", 1), module("B", 2));
        let other = "(*: relation R _ = {3}; relation Rother _ = {4} *)";
        read_files(&[("main.ml", &source), ("other.ml", other)]).clean().shown("x")[0]
            .replace("{v | ", "")
    };
    assert_eq!(meaning("", "R"), "R2(v) = {}}");
    assert_eq!(meaning("", "A.R"), "R1(v) = {}}");
    assert_eq!(meaning("open A", "R"), "R1(v) = {}}");
    assert_eq!(meaning("module C = struct include A end", "C.R"), "R1(v) = {}}");
    assert_eq!(meaning("(*: relation R _ = {0} *)\nopen A", "R"), "R(v) = {}}");
    assert_eq!(meaning("", "Other.Rother"), "Rother(v) = {}}");
    assert_eq!(meaning("open Other", "Rother"), "Rother(v) = {}}");
}

#[test]
fn a_module_with_no_source_can_have_assumptions() {
    let code = "(*: f : l -> {v | Lib.full(v)} *)\nlet f l = 1 :: Lib.Lists.grow l";
    let specs = "predicate full(l) = l <> []; module Lists { grow : l -> {v | full(v)} }";
    let read = read_files(&[("main.ml", code), ("lib.spec", specs)]).clean();
    assert_eq!(read.specs.foreign["Lib.Lists.grow"][0].trust, Trust::Assumed);
    let source = "(*: assume Lib.size : x -> {v | v >= 0} *)\nlet n = Lib.size ()";
    assert!(accepted(source).specs.foreign.contains_key("Lib.size"));
    twins(source, ("assume ", ""), "spec-target", "Lib.size");
    let renamed = format!("module Lib = Far.Away\n{source}");
    assert!(accepted(&renamed).specs.foreign.contains_key("Far.Away.size"));
}

#[test]
fn a_spec_on_or_in_an_opaque_definition_is_kept() {
    let read = accepted("(*: f : o -> l -> {v | len(v) = len(l)} *)\nlet f o l = o#m l");
    assert_eq!(read.shown("f").len(), 1);
    let read = accepted("let f o =\n(*: go : x -> {v | false} *)\nlet go x = x in go o#m");
    assert_eq!(read.shown("f"), ["_"]);
    let read = accepted("let f o = o#m;\n(*: go : x -> {v | false} *)\nlet go x = x in go");
    assert_eq!(read.shown("f"), ["_"]);
}

#[test]
fn an_instantiation_gives_a_relation_for_each_variable() {
    let source =
        "(*: (Ra, Rb) map : (x -> {y | Rb(y) = Ra(x)}) -> l -> {v | Rmem[Rb](v) = Rmem[Ra](l)} *)
let rec map f = function [] -> [] | x :: xs -> f x :: map (*: [Ra, Rb] *) f xs
let keys (k : int) (l : (int * bool) list list) = map (*: [Rmem[Rfst], RNeq k] *) (fun _ -> k) l
let same l = List.map (*: [RId] *) succ l";
    let read = accepted(source);
    let mut firsts: Vec<_> = read
        .specs
        .instantiations
        .values()
        .map(|found| (found.span, &*found.relations[0].kind))
        .collect();
    firsts.sort_by_key(|found| found.0);
    assert!(matches!(firsts[..], [(_, RelationKind::Variable(_)), (_, RelationKind::Defined(..))]));
    twins(source, ("Rmem[Rfst], ", ""), "spec-sort", "has 2 relation variables");
    twins(source, ("Rmem[Rfst]", "Rmem[Rsnd]"), "spec-sort", "`RNeq k` relates `int` to `int`");
    twins(source, ("Rmem[Rfst]", "Bmem[Rfst]"), "spec-sort", "is a bag");
    twins(source, ("[RId]", "[RIdd]"), "spec-unbound", "did you mean `RId`?");
    twins(
        source,
        ("(*: [RId] *) succ", "(fun x -> x) (*: [RId] *)"),
        "spec-ignored",
        "does not directly follow",
    );
    twins(
        source,
        ("List.map (*: [RId] *) succ", "keys (*: [RId] *) 1"),
        "spec-ignored",
        "no spec with relation",
    );
}

#[test]
fn a_claim_about_a_module_outside_the_subset_is_unreachable() {
    let source = "module rec A : sig val f : int -> int end = struct let f x = x end
        module M = struct module B = (val x : S) end";
    for (spec, name) in [
        ("A.f : x -> {v | v = x}", "A.f"),
        ("module A { f : x -> {v | v = x} }", "A.f"),
        ("M.B.C.g : x -> {v | v = x}", "M.B.C.g"),
    ] {
        for file in ["main.spec", "given.spec"] {
            let read = read_files(&[("main.ml", source), (file, spec)]).clean();
            let names: Vec<_> = read.specs.unreachable.iter().map(|it| &it.name).collect();
            assert_eq!(names, [name]);
        }
    }
    read_files(&[("main.ml", source), ("main.spec", "Z.f : x -> y")]).says("spec-target", "`Z.f`");
}

#[test]
fn specs_in_a_module_type_that_nothing_has_are_checked() {
    let source = "module type S = sig
        type t
        type shape = Dot | Line of int
        (*: measure size Dot = 0 | (Line n) = n *)
        (*: f : t -> s -> {v | v > len(t) + size(s)} *)
        val f : t -> shape -> int
        module F (X : sig type u end) : sig
          (*: g : x -> {w | w > 0} *)
          val g : X.u -> int
        end
      end";
    let unused = read(source);
    unused.says("spec-unused", "`S`");
    assert_eq!(unused.specified("f"), []);

    let changed = |right, wrong| {
        let mut read = read(&source.replacen(right, wrong, 1));
        read.diagnostics.retain(|found| found.code != "spec-unused");
        read
    };
    changed("v > len(t)", "len(v) > len(t)").says("spec-sort", "int");
    changed("w > 0", "len(w) > 0").says("spec-sort", "int");
    changed("(*: f", "(*: h").says("spec-target", "`h`");
    changed(" | (Line n) = n", "").says("spec-cases", "Line");

    let open = changed("len(t)", "height(t)");
    open.says("spec-unbound", "unless each module of this type defines it");
    assert_eq!(open.diagnostics[0].severity, catalyst_syntax::Severity::Warning);
}

#[test]
fn a_module_type_that_is_used_is_read_only_there() {
    accepted(
        "module type S = sig
          type t = Dot | Line of int
          (*: f : t -> {v | v = size(t)} *)
          val f : t -> int
        end
        module M : S = struct
          type t = Dot | Line of int
          (*: measure size Dot = 0 | (Line n) = n *)
          let f = function Dot -> 0 | Line n -> n
        end",
    );
}

#[test]
fn specs_are_found_throughout_a_functor_with_several_parameters() {
    let source = "module F (X : sig
        (*: n : {a | a > 0} *)
        val n : int
      end) () (Y : sig
        (*: m : {b | b > 0} *)
        val m : int
      end) = struct
        (*: f : x -> {v | v > x} *)
        let f x = x + X.n + Y.m
      end";
    for (right, wrong) in
        [("a > 0", "len(a) > 0"), ("b > 0", "len(b) > 0"), ("v > x", "len(v) > x")]
    {
        twins(source, (right, wrong), "spec-sort", "int");
    }
}

#[test]
fn a_name_means_the_definition_that_the_reader_sees() {
    let meaning = |name: &str, other| {
        let code =
            format!("(*: relation R _ = {{1}} *)\n(*: x : {{v | {name}(v) = {{}}}} *)\nlet x = 0");
        read_files(&[("main.ml", &code), other]).clean().shown("x").join("")
    };
    assert_eq!(
        meaning("R", ("main.spec", "relation R2 _ = {2}; relation R = R2")),
        "{v | R(v) = {}}"
    );
    let specs = "module A { relation Ra _ = {2}; relation R = Ra } module B { relation R _ = {3} }";
    assert_eq!(meaning("Lib.A.R", ("lib.spec", specs)), "{v | Ra(v) = {}}");
    assert_eq!(meaning("Lib.Ra", ("lib.spec", specs)), "{v | Ra(v) = {}}");
}
