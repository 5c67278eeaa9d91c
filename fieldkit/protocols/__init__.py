"""Printed documents: a record becomes one model, and each format renders that. See `output`."""
