"""Job files: a record as TOML."""
