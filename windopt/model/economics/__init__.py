"""What a farm costs."""
