"""Is one plan really better than another?"""
