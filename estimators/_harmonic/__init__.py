"""Harmonic least squares."""

from estimators._harmonic._fit import HarmonicFit, fit_harmonics
from estimators._harmonic._method import multiharmonic

__all__ = ["HarmonicFit", "fit_harmonics", "multiharmonic"]
