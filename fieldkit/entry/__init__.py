"""Entering a verification by hand: what each step asks for, and what an answer changes."""
