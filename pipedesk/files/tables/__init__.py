"""Nodes, pipes and catalogues from CSV files and workbooks."""
