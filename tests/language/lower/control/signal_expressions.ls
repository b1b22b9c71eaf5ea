(* A signal pattern may follow any simple expression, and needs no parentheses of its own. *)
type port = { data : int sig }
let node rising x = o where rec clock c = false -> x & not (pre x) and emit o = () when c

let node main s b = (bare, field, edge) where
  bare = present s v -> v | _ -> 0 end
  and field = let p = { data = s } in present p.data(v) -> v + 1 | _ -> 0 end
  and edge = present (rising b)() & (s(_)) -> true | _ -> false end

(*> s b     | bare field edge *)
(*> . false | 0    0     false *)
(*> 4 true  | 4    5     true *)
(*> 2 true  | 2    3     false *)
