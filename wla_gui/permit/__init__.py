"""The permit table."""
