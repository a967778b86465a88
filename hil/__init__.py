"""Sampling-based power calibration. Each subpackage is one stage, from plan to certificate."""

from hil._errors import HilError, InputError, InputWarning, describe_error

__all__ = ["HilError", "InputError", "InputWarning", "__version__", "describe_error"]

__version__ = "0.1.0"
