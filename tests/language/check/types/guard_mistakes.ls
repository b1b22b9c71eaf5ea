let node uneven a b = present a(v) | b(_) -> v | _ -> 0 end
(*> error[name] ^:38 must bind `v` once *)

let node open_ended a = present a(v) -> v + 1 end
(*> error[init] ^:25 none of its guards holds *)

let unsure n = match n with n when n > 0 -> 1 | n when n <= 0 -> 0 end
(*> error[type] ^:16 no case for `_` *)

let label n = print_string (string_of_int n)
(*> error[name] ^:29 would need a heap *)

let node stuck () = o where rec down (static n) = if n = 0 then o else down (n - 1) and o = down 2
(*> error[causality] ^:89 needs its own value *)
