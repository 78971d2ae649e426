"""Follows the model of a flex action on a text. Its steps can only read that text and change the scanner's mode."""
