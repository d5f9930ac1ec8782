"""Packs the program for Linux, and tries the result."""
