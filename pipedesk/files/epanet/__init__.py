"""EPANET's input file."""
