(* Boxes and breaks are not laid out: a format that has any cannot be run. *)

type formatter

external std_formatter : formatter = "%stdout"
external err_formatter : formatter = "%stderr"
external printf : ('a, formatter, unit) format -> 'a = "format_printf"
external eprintf : ('a, formatter, unit) format -> 'a = "format_eprintf"
external fprintf : formatter -> ('a, formatter, unit) format -> 'a = "format_fprintf"
external sprintf : ('a, unit, string) format -> 'a = "format_sprintf"
external asprintf : ('a, formatter, unit, string) format4 -> 'a = "format_asprintf"
external ksprintf : (string -> 'a) -> ('b, unit, string, 'a) format4 -> 'b = "format_ksprintf"
external kasprintf : (string -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b = "format_kasprintf"
external ifprintf : formatter -> ('a, formatter, unit) format -> 'a = "ifprintf"
external pp_print_string : formatter -> string -> unit = "output"
external pp_print_char : formatter -> char -> unit = "output"
external pp_print_int : formatter -> int -> unit = "output"
external pp_print_float : formatter -> float -> unit = "output"
external pp_print_bool : formatter -> bool -> unit = "output"
external pp_print_flush : formatter -> unit -> unit = "nothing"
external pp_print_space : formatter -> unit -> unit = "layout"
external pp_print_cut : formatter -> unit -> unit = "layout"
external print_flush : unit -> unit = "nothing"
external print_space : unit -> unit = "layout"
external print_cut : unit -> unit = "layout"

let pp_print_newline out () = pp_print_char out '\n'
let print_string s = pp_print_string std_formatter s
let print_char c = pp_print_char std_formatter c
let print_int n = pp_print_int std_formatter n
let print_float x = pp_print_float std_formatter x
let print_bool b = pp_print_bool std_formatter b
let print_newline () = pp_print_newline std_formatter ()

let pp_print_list ?(pp_sep = pp_print_cut) (print : formatter -> 'a -> unit) out l =
  let rec all = function
    | [] -> ()
    | [ x ] -> print out x
    | x :: xs -> print out x; pp_sep out (); all xs
  in
  all l

let pp_print_option ?(none = fun _ () -> ()) (print : formatter -> 'a -> unit) out = function
  | Some x -> print out x
  | None -> none out ()
