type colour = Red | Black
type 'a tree = Empty | Node of colour * 'a tree * 'a * 'a tree

let split (a, x, b, y, c, z, d) = Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))

let balance = function
  | Node (Black, Node (Red, Node (Red, a, x, b), y, c), z, d) -> split (a, x, b, y, c, z, d)
  | Node (Black, Node (Red, a, x, Node (Red, b, y, c)), z, d) -> split (a, x, b, y, c, z, d)
  | Node (Black, a, x, Node (Red, Node (Red, b, y, c), z, d)) -> split (a, x, b, y, c, z, d)
  | Node (Black, a, x, Node (Red, b, y, Node (Red, c, z, d))) -> split (a, x, b, y, c, z, d)
  | tree -> tree

let rec inOrder = function Empty -> [] | Node (_, l, x, r) -> inOrder l @ (x :: inOrder r)
let rec preOrder = function Empty -> [] | Node (_, l, x, r) -> x :: (preOrder l @ preOrder r)
let rec postOrder = function Empty -> [] | Node (_, l, x, r) -> postOrder l @ postOrder r @ [ x ]

let rec mirrorImage = function
  | Empty -> Empty
  | Node (c, l, x, r) -> Node (c, mirrorImage r, x, mirrorImage l)
