"""Estimators of frequency, amplitude and phase."""
