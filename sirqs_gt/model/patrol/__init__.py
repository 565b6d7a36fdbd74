"""Eqs. 5 to 7: importance, the supervisors' moves, and rho."""
