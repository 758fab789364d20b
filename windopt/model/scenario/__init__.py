"""The scenario, and the checks that its parts fit together."""
