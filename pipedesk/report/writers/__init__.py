"""Each module turns a described report into the bytes of one format."""
