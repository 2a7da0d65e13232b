"""Importing and exporting the input tables."""
