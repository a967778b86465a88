"""The 33500B series of generators."""

from ..sheets._models import Model
from ._sheet import SHEET

MODELS = (
    Model(
        SHEET,
        driver=f"{__name__}._driver:Keysight33500B",
        simulated="instruments.sim._ours:keysight33500b",
    ),
)
