"""The Fluke 6105A, 6100A and 6100B electrical power standards."""

from ..sheets._models import Model
from ._sheet import SHEETS

MODELS = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:Fluke6105A",
        simulated="instruments.sim._ours:fluke6105a",
        arguments={"model": sheet.model},
    )
    for sheet in SHEETS
)
