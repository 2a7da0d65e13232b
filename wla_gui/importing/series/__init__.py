"""Importing dated series."""
