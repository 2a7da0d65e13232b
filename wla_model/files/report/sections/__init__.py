"""What the report says. Each module gives the blocks of a section or two."""
