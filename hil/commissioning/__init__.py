"""Finds out whether a bench is as its file says, and what to do where it is not."""

from hil.commissioning._check import check_bench
from hil.commissioning._findings import Finding
from hil.commissioning._writing import write_measured

__all__ = ["Finding", "check_bench", "write_measured"]
