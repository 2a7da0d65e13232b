"""Observations set beside the results, and the rates that bring the two together."""
