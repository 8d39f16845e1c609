(* flags: --safety *)
(* expect: fill fill_trap write write_trap digest digest_trap rows *)
(* Functions that take a range of a string or of bytes, and are not built in. *)

let fill channel b = In_channel.input channel b 0 (Bytes.length b)
let fill_trap channel b = In_channel.input channel b 1 (Bytes.length b)
let write channel s = Out_channel.output_substring channel s 0 (String.length s)
let write_trap channel s = Out_channel.output_substring channel s 0 1
let digest s = Digest.substring s 0 (String.length s / 2)
let digest_trap s n = Digest.substring s 0 n

(* Ragged rows raise an [Invalid_argument] that is about no index or size. *)
let rows a = Bigarray.Array2.of_array Bigarray.int Bigarray.c_layout a
