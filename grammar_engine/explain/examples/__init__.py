"""The search for a conflict's example, and its text."""
