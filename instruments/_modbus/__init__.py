"""Meters under test that speak Modbus TCP or RTU."""

from ..sheets._models import Model
from ._sheet import SHEETS

MODELS = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:ModbusMeter",
        simulated="instruments.sim._modbus_meter:ModbusMeter",
    )
    for sheet in SHEETS
)
