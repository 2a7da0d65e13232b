"""The version of the product, which every run records."""

__version__ = "0.1.0"
