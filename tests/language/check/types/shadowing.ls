(* Two types of one name are two types, also to a polymorphic function. *)
let node hold x = x fby x
type t = { count : int }
let node old x = (hold { count = x }).count
type t = { level : float; unit : later } and later = Volt | Amp

(* Without `rec`, what `and` joins sees only what came before. *)
let k = 1
let k = 2 and before = k

let node main x = (a, b, c) where a = old x and b = (hold { level = 1.5; unit = Amp }).level and c = before

(*> x | a b   c *)
(*> 4 | 4 1.5 1 *)
(*> 5 | 4 1.5 1 *)
