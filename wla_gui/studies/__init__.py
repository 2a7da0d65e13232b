"""Studies: their settings, their runs, and the solution that is picked."""
