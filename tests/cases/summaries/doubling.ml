(* Each helper has twice as many calls, or type instances, beneath it as the one before. *)
let f0 x = x + 1
let f1 x = f0 (f0 x)
let f2 x = f1 (f1 x)
let f3 x = f2 (f2 x)
let f4 x = f3 (f3 x)
let f5 x = f4 (f4 x)
let f6 x = f5 (f5 x)
let f7 x = f6 (f6 x)
let f8 x = f7 (f7 x)
let f9 x = f8 (f8 x)
let f10 x = f9 (f9 x)
let f11 x = f10 (f10 x)
let f12 x = f11 (f11 x)
let f13 x = f12 (f12 x)
let f14 x = f13 (f13 x)
let f15 x = f14 (f14 x)
let f16 x = f15 (f15 x)
let f17 x = f16 (f16 x)
let f18 x = f17 (f17 x)
let f19 x = f18 (f18 x)
let f20 x = f19 (f19 x)
let f21 x = f20 (f20 x)
let f22 x = f21 (f21 x)
let f23 x = f22 (f22 x)
let f24 x = f23 (f23 x)
let f25 x = f24 (f24 x)
let f26 x = f25 (f25 x)
let f27 x = f26 (f26 x)
let f28 x = f27 (f27 x)
let f29 x = f28 (f28 x)
let f30 x = f29 (f29 x)
let f31 x = f30 (f30 x)
let f32 x = f31 (f31 x)
let f33 x = f32 (f32 x)

(*: reads_trap : r -> {v | v} *)
let reads_trap r =
  let before = !r in
  r := before + 1;
  if before > 100 then ignore (f31 0);
  before = !r

(*: far : x -> {v | v = x + 8589934592} *)
let far x = f33 x

let g0 _ = 1
let g1 x = let _ = g0 (Some x) in g0 [ x ]
let g2 x = let _ = g1 (Some x) in g1 [ x ]
let g3 x = let _ = g2 (Some x) in g2 [ x ]
let g4 x = let _ = g3 (Some x) in g3 [ x ]
let g5 x = let _ = g4 (Some x) in g4 [ x ]
let g6 x = let _ = g5 (Some x) in g5 [ x ]
let g7 x = let _ = g6 (Some x) in g6 [ x ]
let g8 x = let _ = g7 (Some x) in g7 [ x ]
let g9 x = let _ = g8 (Some x) in g8 [ x ]
let g10 x = let _ = g9 (Some x) in g9 [ x ]
let g11 x = let _ = g10 (Some x) in g10 [ x ]
let g12 x = let _ = g11 (Some x) in g11 [ x ]
let g13 x = let _ = g12 (Some x) in g12 [ x ]
let g14 x = let _ = g13 (Some x) in g13 [ x ]
let g15 x = let _ = g14 (Some x) in g14 [ x ]
let g16 x = let _ = g15 (Some x) in g15 [ x ]
let g17 x = let _ = g16 (Some x) in g16 [ x ]
let g18 x = let _ = g17 (Some x) in g17 [ x ]
let g19 x = let _ = g18 (Some x) in g18 [ x ]
let g20 x = let _ = g19 (Some x) in g19 [ x ]
let g21 x = let _ = g20 (Some x) in g20 [ x ]
let g22 x = let _ = g21 (Some x) in g21 [ x ]

(*: instances : r -> {v | v >= r} *)
let instances r = if r < 0 then let _ = g22 0 in 0 else r
