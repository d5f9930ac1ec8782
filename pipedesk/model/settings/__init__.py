"""What holds for a whole project, apart from its nodes and links."""
