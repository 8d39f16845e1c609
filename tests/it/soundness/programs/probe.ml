(* What generated programs call in real OCaml. compiler.rs reads the lines that start with @. *)
module Probe = struct
  let say line = print_string ("@" ^ line ^ "\n")
  let i = string_of_int
  let b holds = if holds then "1" else "0"
  let l items = String.concat "," (List.map i items)

  let call id inputs show body =
    say (String.concat " " ("call" :: i id :: inputs));
    let result = body () in
    say (String.concat " " (("return" :: i id :: inputs) @ [ show result ]));
    result

  (* The grammar calls no function whose Invalid_argument --safety leaves out. *)
  let is_failure = function
    | Division_by_zero | Match_failure _ | Assert_failure _ | Failure ("hd" | "tl" | "nth") -> true
    | Invalid_argument message -> message <> "ours"
    | _ -> false

  let attempt body =
    try body () with e when is_failure e -> say ("fail " ^ Printexc.to_string e); raise e

  let call_entry body = try ignore (attempt body) with _ -> ()
  let replay test = say ("agrees " ^ string_of_bool (try test () with _ -> false))

  (* The flush keeps the start of the log if the program crashes. *)
  let run program = say "next"; flush stdout; call_entry program; say "end"
end;;
