"""Paste a table, get the right test, see how it was worked out."""
