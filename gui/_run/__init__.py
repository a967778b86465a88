"""The Run page."""

from gui._run._page import RunPage

__all__ = ["RunPage"]
