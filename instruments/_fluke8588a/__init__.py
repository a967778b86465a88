"""The 8588A and 8558A multimeters, which digitize alike."""

from ..sheets._models import Model
from ._sheet import sheet

MODELS = tuple(
    Model(
        sheet(model),
        driver=f"{__name__}._driver:Fluke8588A",
        simulated="instruments.sim._fluke8588a:Meter",
        arguments={"model": model},
    )
    for model in ("8588A", "8558A")
)
