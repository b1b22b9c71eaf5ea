let compose f g x = f (g x)
let node fold f first x = total where rec total = f (first fby total) x
let node both f g x = (run f x, run g x)
let product = fold ( * ) 1

let node main k x = (sum, times, shifted, late) where
  rec (sum, times) = both (fold (+) 0) product x
  and shifted = compose (max 0) (fun v -> v - k) x
  and late = run (fun v => k fby v) x
(*> target *)
(*> k x | sum times shifted late *)
(*> 3 2 | 2   2     0       3 *)
(*> 1 5 | 7   10    4       2 *)
