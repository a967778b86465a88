"""Harmonic least squares."""

from estimators._harmonic._fit import HarmonicFit, fit_harmonics, fit_with_design
from estimators._harmonic._method import multiharmonic
from estimators._harmonic._solver import Design

__all__ = ["Design", "HarmonicFit", "fit_harmonics", "fit_with_design", "multiharmonic"]
