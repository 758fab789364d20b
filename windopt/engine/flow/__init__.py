"""The wind through a whole farm, and the power that it gives."""
