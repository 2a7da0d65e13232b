"""The `wla` command."""

from wla_model.cli.program import main

__all__ = ["main"]
