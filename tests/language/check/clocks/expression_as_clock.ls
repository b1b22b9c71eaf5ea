(* Comparing two such clocks gives no second message, whatever their expressions hold. *)
val above : int -> int -> bool

let node curried x = (x when (above x 0)) + (x when (above x 0))
(*> error[clock] ^:30 is not the name of one *)

let node destructured (x, p, q) =
  let (a, b) = (p, q) in
  (x when a) + (x when a)
(*> error[clock] ^:11 is not the name of one *)
