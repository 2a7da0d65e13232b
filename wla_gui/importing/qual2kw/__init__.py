"""Importing a model of QUAL2Kw 5."""
