(* An external constant is one object in C, whatever streams it holds. The recursion makes `check`
   lower the node; tests/integration/frontend/lucid_host.py checks the values. *)
val pair : int * int
val nested : (int * bool) * unit * float
val padded : unit * int
val nothing : unit
val swap : (int * bool) * unit -> unit * (bool * int)

let rec times (static n) x = if n = 0 then 0 else x + times (n - 1) x

let node main () =
  let (inner, _, _) = nested in
  let (_, k) = padded in
  (pair, nested, swap (inner, nothing), times 2 k)
(*> prints: val main : unit => (int * int) * ((int * bool) * unit * float) * (unit * (bool * int)) * int *)
