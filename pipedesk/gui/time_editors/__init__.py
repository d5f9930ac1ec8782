"""The editors of what elements share: times, patterns, curves, controls and rules."""
