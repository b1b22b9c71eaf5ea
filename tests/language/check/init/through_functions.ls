(* A nil that the function does not hide is still an error. *)
let node ap f x = run f x
let node same x = x
let node main x = ap same (pre x)
(*> error[init] ^:27 can reach the result of `main` *)
