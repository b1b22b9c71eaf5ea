let node main n x = (a, b, c, d, e) where
  a = abs n + min n 0 + fst (1, 2) + (-8) lsr 28
  and b = abs_float x +. 2.0 ** 3.0
  and c = truncate (sqrt (x *. x))
  and d = compare n 0
  and e = (max_int + 1 = min_int) && int_of_char 'A' = 65
(*> warning[type] ^:12 wraps to -2147483648 *)
(*> n  x    | a  b    c d  e *)
(*> -3 -2.5 | 16 10.5 2 -1 true *)
