"""The version of this code. The build reads it from here, and checkpoints are stamped with it."""

__version__ = "0.3.0"
