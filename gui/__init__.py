"""The operator's window. Importing this package does not load Qt."""

from gui._launch import main

__all__ = ["main"]
