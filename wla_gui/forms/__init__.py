"""Forms and sheets, generated from the fields that the records declare."""
