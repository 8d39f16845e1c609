(* First-order list functions. Their specs, in lists.spec, fix both members and order. *)

exception Uneven

fun concat [] back = back
  | concat (x :: front) back = x :: concat front back

fun rev [] = []
  | rev (x :: xs) = concat (rev xs) [x]

fun revAppend ([], back) = back
  | revAppend (x :: xs, back) = revAppend (xs, x :: back)

fun zip ([], []) = []
  | zip (x :: xs, y :: ys) = (x, y) :: zip (xs, ys)
  | zip _ = raise Uneven

fun unzip [] = ([], [])
  | unzip ((x, y) :: rest) =
      let val (xs, ys) = unzip rest
      in (x :: xs, y :: ys) end

fun dup [] = []
  | dup (x :: xs) = (x, x) :: dup xs

fun flatten [] = []
  | flatten (l :: rest) = concat l (flatten rest)
