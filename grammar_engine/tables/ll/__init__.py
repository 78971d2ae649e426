"""Top-down tables."""
