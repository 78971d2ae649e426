"""From the repairs in a tree to errors with messages and fixes."""
