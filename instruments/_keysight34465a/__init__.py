"""The 34465A and 34470A multimeters, which digitize alike."""

from ..sheets._models import Model
from ._sheet import sheet

MODELS = tuple(
    Model(
        sheet(model),
        driver=f"{__name__}._driver:Keysight34465A",
        simulated="instruments.sim._keysight34465a:Meter",
        arguments={"model": model},
    )
    for model in ("34465A", "34470A")
)
