"""Scenarios, solved and set side by side."""
