"""Numbers about a layout, and the objectives and constraints that are made of them."""
