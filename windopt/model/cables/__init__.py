"""Array cables: their types, a network of them, and the routers that find one."""
