"""Checks of an installation, for stacks on which the tests have not run."""
