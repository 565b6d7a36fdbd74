"""Rates, options, starts and events; and a graph turned into checked arrays."""
