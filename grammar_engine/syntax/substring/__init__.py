"""The parser for a fragment of any sentence."""
