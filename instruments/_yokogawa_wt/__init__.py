"""Yokogawa's WT power analysers, as meters under test."""

from ..sheets._models import Model
from ._sheet import SHEETS

MODELS = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:YokogawaWT",
        simulated="instruments.sim._yokogawa_wt:analyser",
    )
    for sheet in SHEETS
)
