"""The incremental top-down parser."""
