"""The pages of one record: its checklist, its steps and its protocol."""
