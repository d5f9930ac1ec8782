"""The long studies in the window: sizing, fire flow and outages."""
