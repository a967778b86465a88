"""The default estimator, which chooses its own model of the record."""

from estimators._auto._estimate import auto
from estimators._auto._fundamental import is_mains

__all__ = ["auto", "is_mains"]
