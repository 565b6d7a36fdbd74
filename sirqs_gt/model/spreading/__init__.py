"""Eqs. 4, 8 and 9: q and p'; keeping p' or drawing from it; who told whom."""
