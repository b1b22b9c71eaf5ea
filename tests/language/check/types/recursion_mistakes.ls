let rec node forever x = 0 fby forever x
(*> error[limit] ^:32 --unbounded *)

let rec count_down (static n) = if n = 0 then 0 else count_down (n - 1)
let node varying x = count_down x
(*> error[type] ^:33 must be static *)

let rec tick x = tock x and tock x = tick x
(*> error[limit] ^:38 through another function *)

let rec hen = egg and egg = hen
(*> error[causality] ^:9 in terms of itself *)

let local x = let rec down n = down (n - 1) in down x
(*> error[limit] ^:23 local function `down` *)

let node knot () = add 1 where rec add = (+) (0 fby add 1)
(*> error[limit] ^:36 local function `add` *)

let moving x = let static k = x + 1 in k
(*> error[type] ^:31 must be static *)

(* The count is lost on the way through the second. *)
let rec counted (static n) x = uncounted x and uncounted x = counted 1 x
(*> error[limit] ^:62 through another function *)
