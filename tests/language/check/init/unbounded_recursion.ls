let rec node chain (n, x) = match n with 0 -> x | _ -> 0 -> pre (slip (n - 1, x)) end
and node slip (n, x) = pre (chain (n, x))
(*> warning[init] 1:61 can reach the result of `main` *)
let node main x = chain (2, x)
(*> flags: --unbounded *)
