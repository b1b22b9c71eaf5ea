(* Forms that someone who knows OCaml writes without thinking, such as "*)" in a comment. *)
type point = { x : int; y : int }
let (origin, scale) = ({ x = 0; y = 0 }, 1_000.0_0)
let ( |> ) x f = f x
let ( +| ) a b = { x = a.x + b.x; y = a.y + b.y }
let ( *| ) k { x; y } = { x = k * x; y = k*-y }

let kind = function
  | 'a'..'z' | '\x41'..'Z' -> 1
  | _ -> 0

let sign n = match Some n with
  | Some n when n > 0 -> 1
  | Some (0 as zero) -> zero
  | _ -> -1
  end

let node main n c = (p, k, s, big) where
  p = origin +| 2 *| { x = n; y = 1 }
  and k = begin ignore n; c |> kind; end
  and s = sign n
  and big = float n *. scale

(*> n  c | p.x p.y k s  big *)
(*> 3  q | 6   -2  1 1  3000.0 *)
(*> 0  Q | 0   -2  1 0  0.0 *)
(*> -1 7 | -2  -2  0 -1 -1000.0 *)
