"""The panel that reads a seasonal study."""
