"""One small class for each thing that the pointer can do."""
