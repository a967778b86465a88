"""The Fluke 5520A, 5522A and 5502A multi-product calibrators, as sources of sine power."""

from ..sheets._models import Model
from ._sheet import SHEETS

MODELS = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:Fluke55xx",
        simulated="instruments.sim._fluke55xx:build",
        arguments={"model": sheet.model},
    )
    for sheet in SHEETS
)
