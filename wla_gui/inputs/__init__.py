"""Editors for scenarios, plant options and the water quality index."""
