(* Rare syntax. Each item starts a line. *)
type nonrec (+'a, -!'b, _) t = 'a M.t = private A of { mutable x : 'c. 'c; } | B
  constraint 'a = int
type _ g = I : int g | P : 'a. 'a g * 'b g -> ('a * 'b) g | R : { x : int } -> unit g
type l = [] | ( :: ) of int * l
type empty = |
type open_ = ..
type 'a M.e += private C of int | D = M.D
type v = [ `A | `B of int * int | w ] * [> `C ] * [< `D of & int > `D ]
type o = < m : 'a. 'a -> int; n; .. > as 'o
type f = x:int -> ?y:int -> ? z : int -> Set.Make(String).t -> int #c -> (module S with type t = int)
type labelled = x:int * y:int
exception E of int * string [@@deprecated "no"]
exception F = M.E
external ( +! ) : (int [@untagged]) -> int = "a" "b" [@@noalloc]
let ( let* ) x f = f x and ( and* ) a b = a, b
let g : type a b. a -> b = fun _ -> assert false
let h : 'a. 'a -> 'a = fun x -> x;;
  [@@@end]
let pun = let* x and* y = z in let+ f a : t = a in x
let { a; M.b = (Some _ | None); _ }, [| c; |], lazy d, M.(e), M.[ f ], 'a' .. 'z', #t, -1. = x
let locals = let open! M in let module N = F (X) () in let exception L of int in M.{ a }, M.[| 1 |]
let loops = for _ = 1 downto 0 do (); done; while true do begin end done
let cases = function | exception E (type a) x -> . | (module M : S) -> new c | ~x, .. -> {< x = 1 >}
let index = a.M.%{1} <- !r.f ## g; ( ! ), ( mod ), ( ~- ), ( := ), M.( + ), ( :: ) (1, [])
let é = {%sql id|a|id}
module F (X : S) () (_ : T) : U with type 'a t := 'a list and module M = N.O(P) = struct end
module G = functor (X : sig end) -> (val x : S)
module rec A : S with type t = int = struct end and B : T = B
module type s = functor (X : S) -> S -> module type of struct include M end
module type Abstract
module%ext _ = struct ;; 1 ;; let x = 1 in x end
class virtual ['a] c x = let open M in fun y -> object (self) inherit d val mutable v = 1 end
class type ct = object method m : int end
open struct let x = 1 end
include (M : S)
