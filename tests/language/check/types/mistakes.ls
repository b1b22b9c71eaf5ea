let late x = 0 fby x
(*> error[type] ^:14 declare this with `let node` *)

let node sum x = x + 1.0
(*> error[type] ^:22 floats have their own operators *)

let node choose c x = (if c then succ else pred) x
(*> error[type] ^:34 would choose a function at run time *)

let node apply f x = f x
let node counter x = n where rec n = 0 fby (n + x)
let node misuse x = apply counter x
(*> error[type] ^:27 is applied with `run` *)

let node forgetful x = n where n = 0 fby (n + x)
(*> error[name] ^:43 without `rec` *)

type chain = End | Link of chain
(*> error[type] ^:6 no fixed size *)
