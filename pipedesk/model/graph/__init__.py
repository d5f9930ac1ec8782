"""Loops and paths through a network."""
