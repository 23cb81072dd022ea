"""Fitting one effect per level of each factor to a table with gaps, and judging the fit."""
