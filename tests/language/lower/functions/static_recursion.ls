let half n = n / 2

let rec node delay (static n) first x = if n = 0 then x else first fby delay (n - 1) first x

let rec power (static n) x = match n with
    0 -> 1
  | _ -> let m = half n in let p = power m x in if n mod 2 = 0 then p * p else x * p * p
  end

let static three = half 6

let node main x = (late, flag, fifth) where
  late = delay three 0 x and flag = delay 1 false (x > 2) and fifth = power 5 x
(*> target *)
(*> x | late flag  fifth *)
(*> 2 | 0    false 32 *)
(*> 3 | 0    false 243 *)
(*> 1 | 0    true  1 *)
(*> 0 | 2    false 0 *)
