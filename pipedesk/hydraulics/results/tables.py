"""The table type is in model/table.py."""

from pipedesk.model.table import Table

__all__ = ["Table"]
