(* One node, at a bool, a tuple and a record; and a local function at two types. *)
type point = { x : int; y : int }

let node remember first v = first fby v

let node main n = (b, p, q, y) where
  rec same v = v
  and b = remember false (same (n > 1))
  and (p, q) = remember (0, 0.5) (same n, float_of_int n)
  and y = (remember { x = 0; y = 0 } { x = n; y = -n }).y
(*> target *)
(*> n | b     p q   y *)
(*> 2 | false 0 0.5 0 *)
(*> 1 | true  2 2.0 -2 *)
