"""The `hil` command. Command modules import their stage late, so that `--help` stays quick."""

from hil.cli._app import main

__all__ = ["main"]
