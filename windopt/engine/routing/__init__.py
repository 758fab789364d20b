"""The cable router: candidate links, and the search for a cheap network of them."""
