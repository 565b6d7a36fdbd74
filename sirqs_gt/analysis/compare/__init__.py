"""How far is each mean field from the process?"""
