"""The window of River WLA. It holds no numerics."""
