"""How loud a farm is at the houses near it."""
