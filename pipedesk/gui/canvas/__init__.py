"""The drawing area and its tools."""
