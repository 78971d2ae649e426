"""How `check` goes through its files."""
