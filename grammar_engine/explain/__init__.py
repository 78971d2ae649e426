"""Conflicts in the author's own terms."""
