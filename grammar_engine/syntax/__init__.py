"""Text, trees, and the parsers that keep one in step with the other."""
