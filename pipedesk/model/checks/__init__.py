"""What makes a network valid, and what makes its drawing doubtful."""
