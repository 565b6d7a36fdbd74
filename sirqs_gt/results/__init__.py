"""The kinds of result, and what works on any of them."""
