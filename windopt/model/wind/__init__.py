"""Wind climates: one rose for a whole site, or a map."""
