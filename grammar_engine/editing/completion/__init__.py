"""Completion in a source file."""
