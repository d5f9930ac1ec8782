"""Packs the program for macOS, and tries the result."""
