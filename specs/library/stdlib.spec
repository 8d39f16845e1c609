(@) : a -> b -> {v | Rmem(v) = Rmem(a) U Rmem(b)
  /\ Robs(v) = Robs(a) U Robs(b) U Rmem(a) X Rmem(b)
  /\ Roas(v) = Roas(a) U Roas(b) U Rmem(b) X Rmem(a)
  /\ Bmem(v) = Bmem(a) U Bmem(b)
  /\ len(v) = len(a) + len(b)
  /\ (if a = [] then v = b else Rhd(v) = Rhd(a))
  /\ (b = [] => v = a)};

(land) : a -> b -> {v | (a >= 0 => 0 <= v /\ v <= a) /\ (b >= 0 => 0 <= v /\ v <= b)
  /\ (a < 0 /\ b < 0 => v < 0) /\ (b = 1 => v = modulo(a, 2))};
(lor) : a -> b -> {v | if a >= 0 /\ b >= 0 then a <= v /\ b <= v /\ v <= a + b else v < 0};
(lxor) : a -> b -> {v | (v = 0 <=> a = b) /\ (a >= 0 /\ b >= 0 => 0 <= v /\ v <= a + b)};
(* A shift to the left wraps, and one by more than the word's size is unspecified. *)
(lsl) : n -> by -> {v | (by = 0 => v = n) /\ (n = 1 /\ 0 <= by /\ by <= 61 => v > by)};
(lsr) : n -> by -> {v | (1 <= by /\ by <= 62 => v >= 0)
  /\ (n >= 0 /\ 0 <= by /\ by <= 62 => 0 <= v /\ v <= n)
  /\ (n >= 0 /\ 1 <= by /\ by <= 62 => 2 * v <= n) /\ (n >= 0 /\ by = 1 => v = n div 2)};
(asr) : n -> by -> {v | (by = 1 => v = n div 2)
  /\ (0 <= by /\ by <= 62 => if n >= 0 then 0 <= v /\ v <= n else n <= v /\ v < 0)};

(^) : a -> b -> {v | length(v) = length(a) + length(b)};
predicate has_code(c, v, known, code) = (c < known <=> v < code) /\ (c = known <=> v = code);
int_of_char : c -> {v | 0 <= v /\ v <= 255 /\ has_code(c, v, '0', 48) /\ has_code(c, v, '9', 57)
  /\ has_code(c, v, 'A', 65) /\ has_code(c, v, 'F', 70) /\ has_code(c, v, 'Z', 90)
  /\ has_code(c, v, 'a', 97) /\ has_code(c, v, 'f', 102) /\ has_code(c, v, 'z', 122)};
char_of_int : n -> {_ | 0 <= n /\ n <= 255};
safe char_of_int : {n | 0 <= n /\ n <= 255} -> _;
string_of_int : n -> {v | length(v) >= 1};
exit : code -> {_ | false};

safe output : channel -> b -> {start | 0 <= start}
  -> {n | 0 <= n /\ start + n <= length(b)} -> _;
safe output_substring : channel -> s -> {start | 0 <= start}
  -> {n | 0 <= n /\ start + n <= length(s)} -> _;
safe input : channel -> b -> {start | 0 <= start}
  -> {n | 0 <= n /\ start + n <= length(b)} -> _;
safe really_input : channel -> b -> {start | 0 <= start}
  -> {n | 0 <= n /\ start + n <= length(b)} -> _;
input : channel -> b -> start -> n -> {v | 0 <= v /\ v <= n};
