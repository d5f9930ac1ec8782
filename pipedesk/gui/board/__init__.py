"""The commands and dialogs of the drawing board."""
