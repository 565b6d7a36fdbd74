"""The package's version, apart so that every layer and the build can read it."""

__version__ = "1.1.0"
