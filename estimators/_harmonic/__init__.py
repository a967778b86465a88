"""Harmonic least squares."""

from estimators._harmonic._fit import HarmonicFit, fit_harmonics

__all__ = ["HarmonicFit", "fit_harmonics"]
