"""The window in which rates are fitted to the observations."""
