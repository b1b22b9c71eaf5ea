let twice f x = f (f x)
let node remember first x = first fby x
let node on_ticks c f x = run f (x when c)
let swap (a, b) = (b, a)
type ('a, 'b) either = Left of 'a | Right of 'b
let left x = Left x
(*> prints: val twice : ('a -> 'a) -> 'a -> 'a *)
(*> prints: val remember : 'a -> 'a => 'a *)
(*> prints: val remember :: 'a -> 'a -> 'a *)
(*> prints: val on_ticks : bool -> ('a => 'b) -> 'a => 'b *)
(*> prints: val on_ticks :: (_c0:'a) -> ('a on _c0 -> 'b) -> 'a -> 'b *)
(*> prints: val swap :: 'a * 'b -> 'b * 'a *)
(*> prints: val left : 'a -> ('a, 'b) either *)
