"""Rewrites of a grammar: the LL cover, removal of left recursion, and left factoring."""
