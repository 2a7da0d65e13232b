"""River WLA without a window."""
