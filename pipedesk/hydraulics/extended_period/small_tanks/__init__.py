"""Tanks that fill and empty faster than a time step can follow."""
