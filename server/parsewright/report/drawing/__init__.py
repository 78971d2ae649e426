"""Automata and trees as SVG."""
