"""The panel that edits what is selected."""
