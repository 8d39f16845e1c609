//! Obligations that lie between a functor, its applications and their signatures.

mod assumed;
mod derived;
mod doubt;
mod opaque;
mod packages;

use crate::support::Project;

/// Checks the files with `HOLE` replaced by each of two texts. The first must pass with something
/// verified, and the second must have a definition that fails.
fn twins(files: &[(&str, &str)], flags: &[&str], [right, wrong]: [&str; 2]) {
    let check = |text: &str| {
        let project = Project::new(&[]);
        files.iter().for_each(|(name, code)| project.write(name, code.replace("HOLE", text)));
        project.check(flags)
    };
    let (right, wrong) = (check(right), check(wrong));
    assert!(right.exit == Some(0) && right.summary().contains("verified"), "{right:#?}");
    assert_eq!(wrong.exit, Some(1), "{wrong:#?}");
}

const POSITIVE: &str = "\
module type S = sig
  (*: f : x -> {v | v > 0} *)
  val f : int -> int
end
";

/// What the texts given to [`twins_after_prelude`] may use.
const PRELUDE: &str = "\
(*: pos : {x | x > 0} -> v *)
let pos x = assert (x > 0); x
module type P = sig
  (*: n : {v | v > 0} *)
  val n : int
end
module Needs (X : P) = struct let r = X.n end
module A = struct
  (*: g : {x | x > 0} -> v *)
  let g x = assert (x > 0); x
end
";

/// Twins of each text, after [`PRELUDE`]. In a text, `«a|b»` is `a` in the twin that must pass and
/// `b` in the one that must fail. The module `Lib` is not found.
fn twins_after_prelude(texts: &[&str]) {
    let mut faults = Vec::new();
    for (text, is_right) in texts.iter().flat_map(|text| [(text, true), (text, false)]) {
        let choose = |(index, part): (usize, &str)| match part.split_once('|') {
            Some((right, wrong)) if index % 2 == 1 => {
                if is_right { right } else { wrong }.to_owned()
            }
            _ => part.to_owned(),
        };
        let text: String = text.split(['«', '»']).enumerate().map(choose).collect();
        let run = Project::new(&[("a.ml", &format!("{PRELUDE}{text}\n"))]).check(&[]);
        if run.exit != Some(i32::from(!is_right)) {
            let messages = run.stdout.lines().filter(|line| line.contains("\"message\""));
            faults.push(format!("{text}\nexit {:?}{}", run.exit, messages.collect::<String>()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_signature_is_proved_each_time_that_it_means_something_else() {
    let text = "\
module type S = sig
  val limit : int
  (*: f : x -> {v | v <= limit} *)
  val f : int -> int
end
module A : S = struct let limit = 10 let f x = min x limit end
module B : S = struct include A let limit = HOLE end
";
    twins(&[("a.ml", text)], &[], ["20", "5"]);
}

#[test]
fn a_copy_owes_the_preconditions_that_its_functor_could_not_see() {
    let library = "module A = struct\n(*: g : {x | x > 0} -> v *)\nlet g x = 10 / x\nend\n";
    for user in [
        "module F (X : module type of A) = struct let r () = X.g HOLE end module M = F (A)",
        "module F (X : Unknown.S) = struct let r () = X.g HOLE end module M = F (A)",
        "module F (X : sig module B : sig end end with module B = A) = struct let r () = X.B.g HOLE end
         module M = F (struct module B = A end)",
        "module Same (X : sig end) = A
         module F (G : functor (X : sig end) -> sig val g : int -> int end) = struct
           module B = G (struct end) let r () = B.g HOLE
         end
         module M = F (Same)",
    ] {
        twins(&[("a.ml", &format!("{library}{user}"))], &[], ["1", "0"]);
    }
}

#[test]
fn a_spec_on_an_application_binds_the_calls_inside_it() {
    let code = "module F (X : sig end) = struct let g x = 10 / x let r () = g HOLE end\n\
                include F (struct end)\n";
    let interface = "(*: g : {x | x > 0} -> v *)\nval g : int -> int\nval r : unit -> int\n";
    twins(&[("a.ml", code), ("a.mli", interface)], &[], ["1", "0"]);
}

#[test]
fn a_functor_that_is_partly_applied_is_held_to_its_type() {
    let user = "module Two (Y : sig end) (X : sig end) = struct let f (_ : int) = HOLE end
                module One : functor (X : sig end) -> S = Two (struct end)";
    twins(&[("a.ml", &format!("{POSITIVE}{user}"))], &[], ["1", "0"]);
}

#[test]
fn a_type_with_specs_does_not_pass_on_code_that_is_unseen() {
    let seen = "module A : S = struct let f _ = 1 end";
    for unseen in [
        "module rec A : S = struct let f _ = 1 end",
        "module A : functor (X : sig end) -> S = Unknown.Make",
    ] {
        twins(&[("a.ml", &format!("{POSITIVE}HOLE"))], &[], [seen, unseen]);
    }
}

#[test]
fn an_argument_is_held_to_the_spec_in_the_interface() {
    let code = "(*: measure size [] = 1 | (_ :: l) = 1 + size(l) *)\n\
                module Make (X : sig val l : int list end) = struct let r = List.hd X.l end\n";
    let interface = "\
module Make (X : sig
  (*: measure size [] = 0 | (_ :: l) = 1 + size(l);
      l : {v | size(v) > 0} *)
  val l : int list
end) : sig val r : int end
";
    let user = "module Z = A.Make (struct let l = HOLE end)\n";
    twins(&[("a.ml", code), ("a.mli", interface), ("b.ml", user)], &["--safety"], ["[1]", "[]"]);
}

#[test]
fn a_parameters_spec_may_not_change_its_meaning() {
    let text = "\
let k = -5
module G (X : sig val m : int end) = struct let r = 10 / X.m end
let k = 0
module type P = sig
  (*: m : {v | v > k} *)
  val m : int
end
module H : functor (X : P) -> sig val r : int end = G
module B = H (struct let m = 0 end)
";
    let run = Project::new(&[("a.ml", text)]).check(&["--safety"]);
    assert_eq!(run.codes(), ["spec-unbound"]);
}

#[test]
fn a_path_leads_to_what_its_name_means_at_the_end() {
    let spec = ("a.spec", "M.f : x -> {v | v > 0};");
    let first = "structure M = struct fun f (x : int) = 1 end\n";
    for last in [
        "structure N = struct fun f (x : int) = HOLE end structure M = N",
        "functor F (X : sig val f : int -> int end) = struct fun f x = X.f x * HOLE end
         structure M = F (M)",
        "structure M = struct fun f (x : int) = HOLE end
         local structure M = struct fun f (x : int) = 1 end in val a = M.f 0 end",
    ] {
        twins(&[("a.sml", &format!("{first}{last}")), spec], &[], ["1", "0"]);
    }
    let code = "module G (X : sig val f : int -> int end) = struct let f x = X.f x - HOLE end\n\
                module M (Y : sig end) = G (struct let f _ = 1 end)\n";
    twins(&[("a.ml", code), spec], &[], ["0", "1"]);
}

#[test]
fn a_signature_with_sharing_keeps_its_specs() {
    let signature = "\
signature S = sig
  type t type u sharing type t = u
  (*: d : {v | v > 0} *)
  val d : int
  val same : t -> u
end
";
    let body = "struct type t = int type u = int val d = HOLE fun same x = x end";
    for user in [
        format!("structure A :> S = {body}\nfun twice x = A.same (A.same x)"),
        format!(
            "functor F (X : S) = struct fun twice x = (10 div X.d; X.same (X.same x)) end\n\
             structure M = F ({body})"
        ),
    ] {
        twins(&[("a.sml", &format!("{signature}{user}"))], &["--safety"], ["1", "0"]);
    }
}

#[test]
fn a_functor_in_a_used_file_asks_of_its_argument() {
    let functor =
        "functor F (\n(*: n : {v | v > 0} *)\nval n : int) = struct val r = 10 div n end\n";
    let user = "use \"f.sml\";\nstructure M = F (val n = HOLE)\n";
    twins(&[("f.sml", functor), ("a.sml", user)], &[], ["1", "0"]);
}

#[test]
fn a_module_that_is_substituted_meets_the_specs_of_the_one_that_it_replaces() {
    let start = "module type T = sig module M : P end module Z = struct let n = «1|0» end";
    for text in [
        "module X : T with module M := Z = struct end",
        "module type U = T with module M := Z module X : U = struct end",
        "module F (X : T with module M := Z) = struct end module W = F (struct end)",
        "module X : sig module O : T end with module O.M := Z = struct module O = struct end end",
    ] {
        twins_after_prelude(&[&format!("{start}\n{text}")]);
    }
}

#[test]
fn a_call_through_a_recursive_module_owes_what_a_standard_function_asks() {
    for body in ["List", "struct include List end"] {
        let failures = |call: &str| {
            let text = format!(
                "module rec R : sig val hd : 'a list -> 'a end = {body}\nlet f a = R.hd {call}\n"
            );
            let run = Project::new(&[("a.ml", &text)]).check(&["--safety"]);
            ["unproved", "refuted"].iter().any(|verdict| run.summary().contains(verdict))
        };
        assert!(!failures("[a]") && failures("a"), "{body}");
    }
}

/// The twin of `inexact_opaque_application.ml`.
#[test]
fn a_test_for_a_constant_needs_no_check_where_opaque_code_applies_a_functor() {
    let text = "(*: pos : {x | x > 0} -> v *)
        let pos x = assert (x > 0); x
        module F (X : sig type t val x : t option end) = struct let f () = pos (if X.x = None then 1 else 2) end
        module rec M : sig val f : unit -> int end = F (struct type t = float let x = Some nan end)";
    let run = Project::new(&[("main.ml", text)]).check(&[]);
    assert_eq!((run.exit, run.summary().as_str()), (Some(0), "pos verified, F.f verified"));
}
