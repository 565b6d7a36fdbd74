"""Records, and the folders in which results are kept."""
