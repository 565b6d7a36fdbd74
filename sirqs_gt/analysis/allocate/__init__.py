"""How many supervisors does it take?"""
