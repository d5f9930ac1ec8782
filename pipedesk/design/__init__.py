"""Answers to design questions: what size, what pump, and whether it passes."""
