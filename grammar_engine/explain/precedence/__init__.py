"""What precedence lacks in a grammar, and what it takes from it."""
