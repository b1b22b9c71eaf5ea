(* The alternatives of a guard share one branch, and so its state. *)
let node main a b go = (count, first, small, pulse) where
  count = present (a(v) | b(v)) & go -> v + (n where rec n = 0 fby (n + 100)) | _ -> -1 end
  and automaton
    | Wait -> do first = 0 unless a(v) | b(v) then Got(v)
    | Got(v) -> do first = v and emit pulse done
    end
  and small = present a(1 | 2) -> emit true end

(*> a b go    | count first small pulse *)
(*> . . true  | -1    0     .     . *)
(*> . 5 true  | 5     5     .     () *)
(*> 2 7 true  | 102   5     true  () *)
(*> 3 . false | -1    5     .     () *)
