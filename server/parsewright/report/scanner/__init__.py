"""The report's section on tokens."""
