"""The 3458A multimeter."""

from ..sheets._models import Model
from ._sheet import SHEET

MODELS = (
    Model(SHEET, driver=f"{__name__}._driver:HP3458A", simulated="instruments.sim._ours:hp3458a"),
)
