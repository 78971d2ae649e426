"""Token patterns to automata, and the scanner that runs them."""
