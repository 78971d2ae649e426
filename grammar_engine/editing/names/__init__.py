"""Scopes, definitions and uses in a source file."""
