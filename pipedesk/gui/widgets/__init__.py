"""Widgets that know no feature, and their look."""
