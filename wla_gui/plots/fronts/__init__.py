"""The views of the Front panel."""
