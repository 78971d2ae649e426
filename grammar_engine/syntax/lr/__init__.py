"""The incremental bottom-up parser."""
