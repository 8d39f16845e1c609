(* Red-black trees: rebalancing, walks and mirroring. The specs are in red_black.spec. *)

datatype colour = Red | Black
datatype 'a tree = Empty | Node of colour * 'a tree * 'a * 'a tree

fun split (a, x, b, y, c, z, d) = Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))

fun balance (Node (Black, Node (Red, Node (Red, a, x, b), y, c), z, d)) = split (a, x, b, y, c, z, d)
  | balance (Node (Black, Node (Red, a, x, Node (Red, b, y, c)), z, d)) = split (a, x, b, y, c, z, d)
  | balance (Node (Black, a, x, Node (Red, Node (Red, b, y, c), z, d))) = split (a, x, b, y, c, z, d)
  | balance (Node (Black, a, x, Node (Red, b, y, Node (Red, c, z, d)))) = split (a, x, b, y, c, z, d)
  | balance tree = tree

fun inOrder Empty = []
  | inOrder (Node (_, l, x, r)) = inOrder l @ x :: inOrder r

fun preOrder Empty = []
  | preOrder (Node (_, l, x, r)) = x :: preOrder l @ preOrder r

fun postOrder Empty = []
  | postOrder (Node (_, l, x, r)) = postOrder l @ postOrder r @ [x]

fun mirrorImage Empty = Empty
  | mirrorImage (Node (c, l, x, r)) = Node (c, mirrorImage r, x, mirrorImage l)
