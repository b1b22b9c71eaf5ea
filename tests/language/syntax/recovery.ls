let node first x = (x + ) * 2
(*> error[syntax] ^:25 expected an expression *)
let node second x = match x with 0 -> 1 | _ -> 2
type t = A | b
(*> error[syntax] ^:1 to go with this `match` *)
(*> error[syntax] ^:14 starts with a capital *)
