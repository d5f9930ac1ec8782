"""Lays a report out on pages, for the PDF, the preview and the printer alike."""
