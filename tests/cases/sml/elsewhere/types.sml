datatype level = lo | hi
exception stop
structure Shapes = struct datatype shape = dot | line of int end
open Shapes
