"""`influence`: how many people the rumor reaches from each vertex."""
