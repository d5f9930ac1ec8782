"""The smaller views around the canvas."""
