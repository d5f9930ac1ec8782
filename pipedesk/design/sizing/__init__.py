"""Least-cost sizing. `proposal.size_pipes` is the way in."""
