"""What happens over a grid of settings?"""
