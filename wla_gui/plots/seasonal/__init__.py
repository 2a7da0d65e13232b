"""The plots of a seasonal study."""
