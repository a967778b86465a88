"""The Fluke 6105A, 6100A and 6100B electrical power standards."""

from ..sheets._models import Model
from ._sheet import REFERENCE, SHEETS

_SIMULATED = "instruments.sim._ours:fluke6105a"
_SOURCES = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:Fluke6105A",
        simulated=_SIMULATED,
        arguments={"model": sheet.model},
    )
    for sheet in SHEETS
)
MODELS = (*_SOURCES, Model(REFERENCE, f"{__name__}._reference:SampleReference", _SIMULATED))
