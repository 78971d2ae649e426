"""Answers about the names in source files."""
