"""New, Open, Save and autosave."""
