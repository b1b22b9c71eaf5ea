let node main set tick = (left, ringing) where
  rec last left = 0
  and automaton
        Idle -> do unless set(n) then Counting(n)
      | Counting(n) ->
          let rec spent = (0 fby spent) + (if tick then 1 else 0) in
          do left = n - spent unless set(m) then Counting(m) until (left = 0) then Idle
      end
  and ringing = reset (automaton No -> false unless (left = 0) then Yes | Yes -> true end) every ?set
(*> set tick  | left ringing *)
(*> 2   false | 2    false *)
(*> .   true  | 1    false *)
(*> 1   false | 1    false *)
(*> .   true  | 0    true *)
(*> .   true  | 0    true *)
