"""Maps of a site and of a layout on it. The report draws the same layers."""
