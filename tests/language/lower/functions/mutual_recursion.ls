(* Functions that call one another, at the top of the file and inside a node. *)
let rec ping (static n) x = if n = 0 then x else pong (n - 1) (x + 1)
and pong (static n) x = if n = 0 then x else ping (n - 1) (x * 10)

(* No recursion at all, but a use of what comes later. *)
let rec early x = late x + 1 and late x = x

let rec is_even (static n) = n = 0 || not (is_even (n - 1))
let rec power (static n) f = if n = 0 then (fun x -> x) else fun x -> f (power (n - 1) f x)

let node main x = (a, b, c, d, e) where
  rec static depth = 1 + 1
  and a = ping (depth + 1) x
  and b = early x
  and c = is_even 3
  and d = power depth succ x
  and node line (static n) y = if n = 0 then y else x fby line (n - 1) y
  and e = line depth (x * 10)

(*> x | a  b c     d e *)
(*> 1 | 21 2 false 3 1 *)
(*> 2 | 31 3 false 4 1 *)
(*> 3 | 41 4 false 5 10 *)
