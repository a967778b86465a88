"""Methods for the space vector of three phases. Omega is in radians a sample throughout."""

from estimators._three_phase._esprit import esprit, esprit_wls
from estimators._three_phase._ham import ham, tiwls

__all__ = ["esprit", "esprit_wls", "ham", "tiwls"]
