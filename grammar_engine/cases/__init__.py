"""Testing a grammar: `.cases` files, their results, and the alternatives that texts use."""
