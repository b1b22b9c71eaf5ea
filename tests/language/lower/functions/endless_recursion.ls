let rec node tree (static depth) x = tree (depth + 1) x + tree (depth + 2) x
(*> error[limit] ^:38 must end on a test of its static parameters *)
let node main x = tree 1_000 x
