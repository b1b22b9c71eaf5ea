(* A delay breaks a cycle wherever it is: in a local node, behind a partial application, at the
   bottom of a recursion, or around an effect. The fields of a record are told apart. *)
type pair = { first : int; second : int }
let node delay start x = start fby x
let from_ten = delay 10
let rec node line (static n) x = if n = 0 then x else 0 fby line (n - 1) x
let traced x = print_string ""; x + 1

let node main () = (a, b, c, d, e) where
  rec node previous x = 0 fby x
  and a = previous (a + 1)
  and b = from_ten (b + 1)
  and c = line 2 (c + 1)
  and d = traced (0 fby traced d)
  and p = { first = a; second = p.first * 2 }
  and e = p.second

(*> | a b  c d e *)
(*> | 0 10 0 1 0 *)
(*> | 1 11 0 3 2 *)
(*> | 2 12 1 5 4 *)
