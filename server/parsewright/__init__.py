"""The `parsewright` command and language server. No Python name in this package is public."""

__version__ = "0.1.0"
