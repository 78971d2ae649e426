"""Bottom-up tables: automata, lookaheads and precedence."""
