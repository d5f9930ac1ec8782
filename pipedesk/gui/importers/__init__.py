"""The dialogs that import tables, catalogues and DXF drawings."""
