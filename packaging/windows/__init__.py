"""Packs the program for Windows, and tries the result."""
