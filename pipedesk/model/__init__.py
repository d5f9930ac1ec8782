"""A network as plain, immutable, typed data in SI, and the edits that change it."""
