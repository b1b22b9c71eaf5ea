let node main x = Nowhere.f x
(*> error[name] ^:19 there is no module `Nowhere` *)
