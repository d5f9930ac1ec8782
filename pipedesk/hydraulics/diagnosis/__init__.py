"""Says, in an engineer's words, what could not be solved and what looks wrong in the rest."""
