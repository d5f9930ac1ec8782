"""A run over time: patterns, tanks, controls and energy."""
