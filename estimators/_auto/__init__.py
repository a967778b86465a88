"""The default estimator, which chooses its own model of the record."""

from estimators._auto._estimate import auto

__all__ = ["auto"]
