"""The 53220A and 53230A counters."""

from ..sheets._models import Model
from ._sheet import SHEETS

MODELS = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:Keysight53200",
        simulated="instruments.sim._keysight53200:Counter",
        arguments={"model": sheet.model},
    )
    for sheet in SHEETS
)
