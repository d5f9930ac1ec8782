"""The textbook methods that can be worked by hand, and their worksheets."""
