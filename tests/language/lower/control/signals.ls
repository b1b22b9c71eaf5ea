let node main key knob = (typed, both, seen, later) where
  rec clock high = (match ?knob with true -> true | false -> false end)
  and emit seen = 1 when high
  and present
        key(0) -> do emit typed = -1 done
      | key(k) & knob() -> do emit typed = k and emit both = () done
      | key(k) -> do emit typed = k + 100 done
      end
  and later = await key(k) & knob() do k fby 0
(*> target *)
(*> key knob | typed both seen later *)
(*> .   .    | .     .    .    . *)
(*> 5   .    | 105   .    .    . *)
(*> 6   ()   | 6     ()   1    6 *)
(*> 0   ()   | -1    .    1    0 *)
