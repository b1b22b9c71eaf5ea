(* A node that is passed in steps and restarts with the state that runs it. *)
let node in_turns swap f x = y where
  automaton
    On -> do y = run f x until swap then Off
  | Off -> do y = 0 until swap then On
  end

let node main swap step =
  let node climb x = (let rec n = x fby (n + step) in n) in
  in_turns swap climb 10
(*> swap  step | result *)
(*> false 1    | 10 *)
(*> true  2    | 11 *)
(*> true  3    | 0 *)
(*> false 4    | 10 *)
(*> false 5    | 14 *)
