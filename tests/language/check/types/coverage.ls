type 'a maybe = Nothing | Just of 'a

let partial m = match m with Nothing -> 0 | Just (true, n) -> n | Just (_, 0) -> 0 end
(*> error[type] ^:17 no case for `Just((false, 1))` *)

let shadowed n = match n with _ -> 0 | 1 -> 1 end
(*> warning[type] ^:40 never used *)

let unwrap (Just x) = x
(*> error[type] ^:12 does not match `Nothing` *)

let lopsided m = match m with Just x | Nothing -> 0 end
(*> error[name] ^:40 must bind `x` *)
