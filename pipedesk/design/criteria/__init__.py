"""Whether a network meets its design criteria."""
