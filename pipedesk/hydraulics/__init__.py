"""From a network to its flows and heads."""
