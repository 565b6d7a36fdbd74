"""Which rates gave this rumor, does the model fit it, and how will it go on?"""
