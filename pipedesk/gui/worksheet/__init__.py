"""The panels that show how the answer came about."""
