let node main x = x - pre x
(*> error[init] ^:23 can reach the result of `main` *)

let node delayed_twice x = 0 fby pre x
(*> error[init] ^:34 `pre` has no value *)
