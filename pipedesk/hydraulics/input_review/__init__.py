"""Looks over a network as it was drawn and typed. Unlike the diagnosis, this needs no solution."""
