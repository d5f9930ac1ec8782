"""The tables of elements."""
