"""The studies: variables, objectives and constraints."""
