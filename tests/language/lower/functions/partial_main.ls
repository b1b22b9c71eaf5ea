(* The columns are named after the function that is applied. *)
let node bounds margin x = (low, high) where low = x - margin and high = 0 fby (x + margin)
let main = bounds 3

(*> x | low high *)
(*> 5 | 2   0 *)
(*> 1 | -2  8 *)
