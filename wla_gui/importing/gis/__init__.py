"""The dialog that imports GIS layers, and the export for GIS."""
