"""Points, lines and polygons, and their coordinate systems."""
