"""Quick fixes in a grammar file."""
