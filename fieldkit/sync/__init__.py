"""Exchanging records with a folder or over SSH. `docs/sync.md` gives the rules."""
