"""Edits, as plain functions from a network to a change record, and their undo history."""
