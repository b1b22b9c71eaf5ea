"""Control automata and proofs."""
