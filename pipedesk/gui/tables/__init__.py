"""The tables of elements, and imports from tables and drawings."""
