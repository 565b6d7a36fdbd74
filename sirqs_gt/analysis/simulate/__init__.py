"""What happens in this setting?"""
