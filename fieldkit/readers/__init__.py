"""Readers of instrument files, peak tables and text as people save them."""
