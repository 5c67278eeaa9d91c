"""Uploads for ФГИС «Аршин», the federal fund in which every verification must be registered."""
