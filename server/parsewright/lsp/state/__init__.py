"""What the server knows: open files, their grammars and their trees."""
