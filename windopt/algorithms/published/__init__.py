"""Methods from the literature, as their papers describe them."""
