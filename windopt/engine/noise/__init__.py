"""Sound levels at receptors."""
