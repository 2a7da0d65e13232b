"""The main window, and all that keeps the user's work safe."""
