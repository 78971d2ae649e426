"""Valid texts of a grammar: derivations, spelt from the terminals' patterns, and checked by the parser."""
