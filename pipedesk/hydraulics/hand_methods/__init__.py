"""The methods as they are taught, and their worksheets."""
