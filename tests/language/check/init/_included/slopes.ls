let node ap f x = run f x
let node diff x = x - pre x
let node slope x = ap diff x
