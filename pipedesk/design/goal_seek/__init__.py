"""Varies one number until a result reaches its target."""
