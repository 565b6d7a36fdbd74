"""Eqs. 1 to 3: c, and the distances behind it."""
