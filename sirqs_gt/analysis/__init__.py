"""A folder for each question, and two that serve them all: storage and parallel."""
