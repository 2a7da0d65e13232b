"""Comparing pinned solutions."""
