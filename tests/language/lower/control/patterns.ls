type shape = Dot | Disc of int | Box of int * int
type 'a maybe = Nothing | Just of 'a
type tagged = { mark : char; body : shape maybe }

let width t = match t with
    { mark = 'x' } -> -1
  | { body = Just (Disc w | Box (w, 0) | Box (0, w)) } -> w
  | { body = Just (Box (w, h)) } -> w * h
  | { body = Nothing | Just Dot } -> 0
  end

let node main code a b = (w, same, named) where
  rec body = match code with 0 -> Nothing | 1 -> Just (Disc a) | _ -> Just (Box (a, b)) end
  and w = width { mark = char_of_int (code + 111); body = body }
  and same = body = (Nothing fby body)
  and named = match string_of_bool same with "true" -> 1 | _ -> 0 end
(*> target *)
(*> code a b | w  same  named *)
(*> 0    1 1 | 0  true  1 *)
(*> 1    4 1 | 4  false 0 *)
(*> 2    0 7 | 7  false 0 *)
(*> 2    2 7 | 14 false 0 *)
(*> 9    2 7 | -1 true  1 *)
