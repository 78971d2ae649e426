"""What is true of a grammar's choices under ANTLR: ambiguities with their winners, and long looks ahead.

`search.py` only proposes sentences. Every claim comes from `readings.py`, which parses them by ANTLR's rule.
"""
