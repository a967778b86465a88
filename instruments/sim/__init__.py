"""A simulated bench behind a real PyVISA backend."""

from ._spec import (
    AcDcRow,
    BenchSpec,
    CalibratorSpec,
    DividerSpec,
    GeneratorSpec,
    MeterSpec,
    RangeSpec,
    ResponseRow,
    ShuntSpec,
    Stated,
)

__all__ = [
    "AcDcRow",
    "BenchSpec",
    "CalibratorSpec",
    "DividerSpec",
    "GeneratorSpec",
    "MeterSpec",
    "RangeSpec",
    "ResponseRow",
    "ShuntSpec",
    "Stated",
]
