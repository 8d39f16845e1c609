(* What generated programs call in Poly/ML. compiler.rs reads the lines that start with @. *)
structure Probe = struct
  fun say line = TextIO.output (TextIO.stdOut, "@" ^ line ^ "\n")
  fun i n = String.map (fn #"~" => #"-" | c => c) (Int.toString n)
  fun b holds = if holds then "1" else "0"
  fun l items = String.concatWith "," (map i items)

  fun call id inputs show body =
    let
      val () = say (String.concatWith " " ("call" :: i id :: inputs))
      val result = body ()
    in
      say (String.concatWith " " ("return" :: i id :: inputs @ [show result]));
      result
    end

  fun isFailure e =
    List.exists (fn name => name = exnName e)
      ["Bind", "Chr", "Div", "Empty", "Match", "Option", "Size", "Subscript", "UnequalLengths"]

  fun attempt body = body () handle e => (if isFailure e then say ("fail " ^ exnName e) else (); raise e)
  fun callEntry body = ignore (attempt body) handle _ => ()
  fun replay test = say ("agrees " ^ Bool.toString (test () handle _ => false))

  (* The program is compiled as one declaration. Its names are dropped, not declared, so that the
     next program starts from the Basis again. *)
  fun run text =
    let
      val source = TextIO.openString text
      fun execute (_, SOME code) = (fn () => (TextIO.flushOut TextIO.stdOut; callEntry code; say "end"))
        | execute (_, NONE) = (fn () => ())
    in
      say "next";
      PolyML.compiler (fn () => TextIO.input1 source, [PolyML.Compiler.CPCompilerResultFun execute]) ()
      handle Fail _ => ()
    end
end;
