external printf : ('a, out_channel, unit) format -> 'a = "printf"
external eprintf : ('a, out_channel, unit) format -> 'a = "eprintf"
external fprintf : out_channel -> ('a, out_channel, unit) format -> 'a = "fprintf"
external sprintf : ('a, unit, string) format -> 'a = "sprintf"
external ksprintf : (string -> 'd) -> ('b, unit, string, 'd) format4 -> 'b = "ksprintf"
external bprintf : Buffer.t -> ('a, Buffer.t, unit) format -> 'a = "bprintf"
external ifprintf : 'b -> ('a, 'b, 'c, unit) format4 -> 'a = "ifprintf"

external kfprintf : (out_channel -> 'd) -> out_channel -> ('a, out_channel, unit, 'd) format4 -> 'a
  = "kfprintf"

external ikfprintf : ('b -> 'd) -> 'b -> ('a, 'b, 'c, 'd) format4 -> 'a = "ikfprintf"

external kbprintf : (Buffer.t -> 'd) -> Buffer.t -> ('a, Buffer.t, unit, 'd) format4 -> 'a
  = "kbprintf"
