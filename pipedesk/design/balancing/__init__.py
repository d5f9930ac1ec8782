"""Balancing: the least pump duty, and the valve settings that give every design flow."""
