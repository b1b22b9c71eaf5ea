let node escape x = y where rec clock c = x > 0 and y = x when c
(*> error[clock] ^:39 would appear in its signature *)

let node keep c x = x when c
let node unnamed x = keep (x > 0) x
(*> error[clock] ^:27 is not the name of one *)

let node mixed c x = x + (x when c)
(*> error[clock] ^:26 is on clock `'a on c`, but the other operand is on `'a` *)
