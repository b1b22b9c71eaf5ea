let rec even n = n = 0 || odd (n - 1)
and odd n = n <> 0 && even (n - 1)

let rec node outer x = match x > 0 with true -> 1 + inner (x - 1) | false -> 0 end
and node inner x = let rec age = 0 fby (age + 100) in age + outer x

let node main x = (e, o) where e = even x and o = outer x

(*> flags: --unbounded *)
(*> x | e     o *)
(*> 1 | false 1 *)
(*> 2 | true  102 *)
(*> 2 | true  302 *)
