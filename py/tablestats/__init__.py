"""Paste a table, get the right test, see how it was worked out."""

__version__ = "0.1.0"
