"""What is worked out from finished runs."""
