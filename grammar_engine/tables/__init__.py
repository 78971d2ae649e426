"""Parse tables, and the cells in them that hold more than one action."""
