(* flags: --safety --closed *)
(* expect: swap reverse reverse2 bubble insertion selection partition quick bsearch merge sift *)
(* expect: heapsort palindrome histogram sieve fibs average bucket prefix trim of_list of_list2 *)
(* expect: copy argmax nth range zip gcd lcm repeat foldn arraymax lcs words second *)
(* Array and string algorithms with no spec at all. *)

let swap a i j = let t = a.(i) in a.(i) <- a.(j); a.(j) <- t

let reverse a = let n = Array.length a in for i = 0 to n / 2 - 1 do swap a i (n - 1 - i) done

let reverse2 a = let i = ref 0 and j = ref (Array.length a - 1) in while !i < !j do swap a !i !j; incr i; decr j done

let bubble a = let n = Array.length a in for i = 0 to n - 2 do for j = 0 to n - 2 - i do if a.(j) > a.(j + 1) then swap a j (j + 1) done done

let insertion a = for i = 1 to Array.length a - 1 do
  let x = a.(i) in let j = ref (i - 1) in
  while !j >= 0 && a.(!j) > x do a.(!j + 1) <- a.(!j); decr j done; a.(!j + 1) <- x done

let selection a = let n = Array.length a in for i = 0 to n - 1 do let m = ref i in
  for j = i + 1 to n - 1 do if a.(j) < a.(!m) then m := j done; swap a i !m done

let partition a lo hi = let p = a.(hi) in let i = ref lo in
  for j = lo to hi - 1 do if a.(j) < p then (swap a !i j; incr i) done; swap a !i hi; !i

let rec quick a lo hi = if lo < hi then (let p = partition a lo hi in quick a lo (p - 1); quick a (p + 1) hi)

let bsearch a x = let rec go lo hi = if lo > hi then -1 else let m = (lo + hi) / 2 in
  if a.(m) = x then m else if a.(m) < x then go (m + 1) hi else go lo (m - 1) in go 0 (Array.length a - 1)

let merge a b = let n = Array.length a and m = Array.length b in let c = Array.make (n + m) 0 in
  let i = ref 0 and j = ref 0 and k = ref 0 in
  while !i < n || !j < m do
    (if !j >= m || (!i < n && a.(!i) <= b.(!j)) then (c.(!k) <- a.(!i); incr i) else (c.(!k) <- b.(!j); incr j)); incr k done; c

let rec sift a i n = let l = 2 * i + 1 in if l < n then
  (let c = if l + 1 < n && a.(l + 1) > a.(l) then l + 1 else l in if a.(c) > a.(i) then (swap a i c; sift a c n))

let heapsort a = let n = Array.length a in for i = n / 2 - 1 downto 0 do sift a i n done;
  for e = n - 1 downto 1 do swap a 0 e; sift a 0 e done

let palindrome s = let n = String.length s in let rec go i = i >= n / 2 || (s.[i] = s.[n - 1 - i] && go (i + 1)) in go 0

let histogram s = let h = Array.make 256 0 in String.iter (fun c -> h.(Char.code c) <- h.(Char.code c) + 1) s; h

let sieve n = let p = Array.make (n + 1) true in for i = 2 to n do if p.(i) then (let j = ref (2 * i) in while !j <= n do p.(!j) <- false; j := !j + i done) done; p

let fibs n = let f = Array.make (n + 2) 1 in for i = 2 to n + 1 do f.(i) <- f.(i - 1) + f.(i - 2) done; f.(n)

let average l = match l with [] -> 0 | _ -> List.fold_left ( + ) 0 l / List.length l

let bucket t h = t.((abs h) mod Array.length t)

let prefix p s = String.length p <= String.length s && String.sub s 0 (String.length p) = p

let trim s = let i = ref 0 in while !i < String.length s && s.[!i] = ' ' do incr i done; String.sub s !i (String.length s - !i)

let of_list l = let a = Array.make (List.length l) 0 in List.iteri (fun i x -> a.(i) <- x) l; a

let of_list2 l = let a = Array.make (List.length l) 0 in let i = ref 0 in List.iter (fun x -> a.(!i) <- x; incr i) l; a

let copy a = let b = Array.make (Array.length a) 0 in Array.iteri (fun i x -> b.(i) <- x) a; b

let argmax a = let b = ref 0 in Array.iteri (fun i x -> if x > a.(!b) then b := i) a; !b

let rec nth l n = match[@warning "-8"] l with x :: r -> if n = 0 then x else nth r (n - 1)

let rec range a b = if a >= b then [] else a :: range (a + 1) b

let rec zip a b = match[@warning "-8"] a, b with [], [] -> [] | x :: a, y :: b -> (x, y) :: zip a b

let rec gcd a b = if b = 0 then a else gcd b (a mod b)

let lcm a b = a * b / gcd a b

let rec repeat f n x = if n <= 0 then x else repeat f (n - 1) (f x)

let rec foldn n b f = let rec loop i c = if i < n then loop (i + 1) (f i c) else c in loop 0 b

let arraymax a = foldn (Array.length a) 0 (fun i m -> max a.(i) m)

let lcs a b = let n = String.length a and m = String.length b in let t = Array.make ((n + 1) * (m + 1)) 0 in
  for i = 1 to n do for j = 1 to m do if a.[i - 1] = b.[j - 1] then t.(i * (m + 1) + j) <- 1 done done

let words s = List.hd (String.split_on_char ' ' s)

let second l = if List.length l >= 2 then List.hd (List.tl l) else 0

let () =
  let n = 1 + Random.int 50 in let a = Array.init n (fun i -> i) in
  reverse a; reverse2 a; bubble a; insertion a; selection a; quick a 0 (n - 1); ignore (bsearch a 3); ignore (merge a a);
  heapsort a; ignore (palindrome "aba"); ignore (sieve n); ignore (fibs n); ignore (bucket a n);
  ignore (nth (range 0 n) (n - 1)); ignore (zip (range 0 n) (range 1 (n + 1))); ignore (lcm n 4);
  assert (repeat succ n 0 = n); assert (arraymax a >= 0);
  List.iter (fun i -> a.(i) <- 0) (range 0 n)
