"""The open project, its live results, and background tasks."""
