"""The canvas on which the river is drawn."""
