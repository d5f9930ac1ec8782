"""The design tools in the window."""
