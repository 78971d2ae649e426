"""Files that have one of our extensions, but are written for another tool. Each gets one notice and nothing else.

Only a text with syntax errors is looked at, and only for what a slip of the hand would not make.
"""
