"""Paints a network and its results on any QPainter."""
