"""The list of records, and what opens from its menu."""
