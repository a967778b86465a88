"""Sampling-based power calibration. Each subpackage is one stage, from plan to certificate."""

from hil._errors import HilError, InputError

__all__ = ["HilError", "InputError", "__version__"]

__version__ = "0.1.0"
