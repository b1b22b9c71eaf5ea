let node every_other () = c where rec c = true fby (not c)
let clock even = every_other ()

let node ticks () = n where rec n = 1 fby (n + 1)
let node thin x = x when even

(* The input comes on `even` only, and the node runs between its inputs too. *)
let node spread x = y where rec y = merge even x ((0 fby (y + 1)) whenot even)

let node main c x = (slow, counted, filled) where
  rec slow = thin x
  and counted = ticks (() when c)
  and filled = spread slow
(*> c     x  | slow counted filled *)
(*> false 10 | 10   .       10 *)
(*> true  20 | .    1       11 *)
(*> true  30 | 30   2       30 *)
