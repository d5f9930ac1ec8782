"""Real fluids, pipes and fittings to choose from. A project keeps the numbers, never a reference."""
