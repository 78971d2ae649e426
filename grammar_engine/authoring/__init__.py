"""Help for the author of a grammar: plain data in and out."""
