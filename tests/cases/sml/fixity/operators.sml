use "base.sml";
infix 1 |>
fun x |> f = f x
