(* Every nil here is hidden by a function that is passed, made locally, or chosen statically. *)
let node ap f x = run f x
let node start x = 0 -> x
let node delay x = pre x
let node mix (a, b) = (0 -> a) + b
let node compose f g x = run f (run g x)
let node pick (static early) x = if early then x else pre x
let rec node line (static n) x = if n = 0 then x else pre (line (n - 1) x)
let node side (static k) x = match k with (0, _) -> pre x | (m, _) when m > 3 -> x | _ -> pre (pre x) end
let half n = n / 2
let rec node halving (static n) x = if n = 0 then pre x else 0 -> halving (half n) x

let node main x = (a, b, c, d, e, f, g, h) where
  rec a = ap start (pre x)
  and b = 0 -> ap delay x
  and c = ap mix (pre x, x)
  and d = compose start delay x
  and e = pick true x + (0 -> side (0, 1) 0) + side (4, 1) 0
  and f = 0 -> line 1 x
  and g = (let node local y = pre y in 0 -> run local x)
  and h = halving 4 x
(*> flags: --strict *)
(*> x | a b c  d e f g h *)
(*> 5 | 0 0 5  0 5 0 0 0 *)
(*> 6 | 5 5 11 5 6 5 5 5 *)
