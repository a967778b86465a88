"""Sampling-based power calibration, from plan to certificate.

`run`, `open_run` and `capture` serve most scripts. Each subpackage is one stage of the work.
"""

import importlib
import importlib.util

from hil._errors import HilError, InputError, InputWarning, describe_error

__all__ = [
    "HilError",
    "InputError",
    "InputWarning",
    "Operator",
    "Run",
    "TerminalOperator",
    "__version__",
    "capture",
    "describe_error",
    "load_bench",
    "load_plan",
    "open_run",
    "run",
]

__version__ = "0.2.1"

# Imported when first used, so that `hil --help` waits for neither numpy nor VISA.
_HOMES = {
    "Operator": "hil.acquisition",
    "Run": "hil._scripting",
    "TerminalOperator": "hil.cli._terminal",
    "capture": "hil._scripting",
    "load_bench": "hil.config",
    "load_plan": "hil.config",
    "open_run": "hil._scripting",
    "run": "hil._scripting",
}


def __getattr__(name: str) -> object:
    if name in _HOMES:
        return getattr(importlib.import_module(_HOMES[name]), name)
    if name.isalpha() and importlib.util.find_spec(f"hil.{name}"):  # a stage, such as hil.runs
        return importlib.import_module(f"hil.{name}")
    raise AttributeError(f"module 'hil' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
