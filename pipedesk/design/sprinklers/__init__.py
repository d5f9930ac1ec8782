"""What a sprinkler system needs of its supply, and whether the supply gives it."""
