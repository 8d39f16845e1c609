type term = Var of string | App of term * term | Abs of string * term

exception NotAnAbstraction

let rec contains l x = match l with [] -> false | name :: names -> name = x || contains names x

let rec freeVars = function
  | Var x -> [ x ]
  | App (f, a) -> freeVars f @ freeVars a
  | Abs (x, body) -> List.filter (fun y -> y <> x) (freeVars body)

let rec createNewName taken x = if contains taken x then createNewName taken (x ^ "'") else x

let rec alphaConvert = function
  | Abs (x, body) ->
      let x' = createNewName (x :: freeVars body) x in
      Abs (x', subst (Var x') x body)
  | _ -> raise NotAnAbstraction

and subst s x e =
  match e with
  | Var y -> if y = x then s else e
  | App (f, a) -> App (subst s x f, subst s x a)
  | Abs (y, body) ->
      if y = x then e
      else if contains (freeVars s) y then subst s x (alphaConvert e)
      else Abs (y, subst s x body)
