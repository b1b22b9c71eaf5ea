(* Each of these nils shows only where a function is applied, so each is a warning. *)
let node ap f x = run f x

let node diff x = x - pre x
(*> warning[init] ^:23 can reach the result of `by_argument` *)
let node by_argument x = ap diff x

let rec node delay (static n) x = if n = 0 then x else pre (delay (n - 1) x)
(*> warning[init] ^:56 can reach the result of `by_recursion` *)
let node by_recursion x = 0 -> delay 2 x

let node stale x = pre x
(*> warning[init] ^:20 can reach the result of `by_match` *)
let rec node wait (static n) x = match n with 0 -> ap stale x | _ -> wait (n - 1) x end
let node by_match x = wait 7 x

let node scaled k x = k * pre x
(*> warning[init] ^:27 can reach the result of `by_partial_application` *)
let doubled = scaled 2
let node by_partial_application x = run doubled x

let node gate c = merge c 1 0
let node by_clock c = let _ = ap gate (pre c) in 0
(*> warning[init] ^:39 can reach a clock *)

let node sampled x = pre x
(*> warning[init] ^:22 can reach the result of `by_slow_clock` *)
let node by_slow_clock (c, x) = 0 -> merge c (ap sampled (x when c)) 0

let node restarted f (r, x) = reset run f x every r
let node late x = pre x
(*> warning[init] ^:19 can reach the result of `by_reset` *)
let node by_reset (r, x) = 0 -> restarted late (r, x)

let rec node ping (static n) x = if n = 0 then x else pong (n - 1) x
and node pong (static n) x = pre (ping n x)
(*> warning[init] ^:30 can reach the result of `by_mutual_recursion` *)
let node by_mutual_recursion x = 0 -> ping 2 x
