"""The default estimator, which chooses its own model of the record."""

from estimators._auto._estimate import auto
from estimators._auto._fundamental import is_mains
from estimators._auto._lines import ruling_line

__all__ = ["auto", "is_mains", "ruling_line"]
