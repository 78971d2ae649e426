"""What is wrong with a grammar, as far as that shows without a table."""
