"""Uploads for ФГИС «Аршин», the federal fund whose entry is the legal proof of a verification."""
