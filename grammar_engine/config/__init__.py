"""`parsewright.toml`, and which grammar applies to a file."""
