"""One steady state, by the gradient method."""
