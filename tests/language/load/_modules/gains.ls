let static gain = 3
let scale x = gain * x
let node swap_late first (a, b) = (first, first) fby (b, a)
