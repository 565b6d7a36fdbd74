"""Where does the rumor die, where does it spread, and where does that depend on its start?"""
