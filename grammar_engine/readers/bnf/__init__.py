"""Textbook BNF."""
