"""The uncertainty of the inputs, and what an ensemble shows of it."""
