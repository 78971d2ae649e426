"""One HTML page about a grammar, which needs nothing but itself."""
