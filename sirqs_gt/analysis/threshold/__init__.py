"""Above which beta does the rumor persist?"""
