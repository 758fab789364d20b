"""The parts of a scenario: immutable, and validated when they are made."""
