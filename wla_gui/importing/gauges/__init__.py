"""Low flows from a gauge's record."""
