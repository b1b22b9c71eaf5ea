open Gains

let node main x = (scaled, total, edge) where
  scaled = scale x and total = Totals.running (x, Totals.Up) and edge = Std.rising (x > 1)
(*> flags: -I _modules *)
(*> x | scaled total edge *)
(*> 1 | 3      3     false *)
(*> 2 | 6      9     true *)
