"""Makes the drivers that a bench file names. Nothing is sent."""

from dataclasses import dataclass

import pyvisa

import instruments
from hil._errors import HilError
from hil.config import Bench

_UNDER_TEST = "meter under test"


@dataclass(frozen=True)
class Drivers:
    calibrator: instruments.Calibrator
    clock: instruments.Clock | None
    meters: dict[str, instruments.Digitizer]
    meter_under_test: instruments.ScpiMeter | None


def create_drivers(bench: Bench, bus: instruments.Bus) -> Drivers:
    source = bench.calibrator
    calibrator = instruments.create_calibrator(
        source.model,
        bus.link("calibrator", source.resource),
        four_wire=source.four_wire,
        ramp=source.ramp_time,
        harmonics_follow_fundamental=source.harmonics_follow_fundamental,
        current_option=source.current_option,
    )
    clock = None
    if entry := bench.clock:
        clock = instruments.create_clock(entry.model, bus.link("clock", entry.resource))
    meters = {
        meter.name: instruments.create_digitizer(meter.model, bus.link(meter.name, meter.resource))
        for meter in bench.meter
    }
    under_test = None
    if tested := bench.meter_under_test:
        link = bus.link(_UNDER_TEST, tested.resource)
        under_test = instruments.ScpiMeter(link, tested.setup, tested.queries)
    return Drivers(calibrator, clock, meters, under_test)


def open_visa(library: str) -> pyvisa.ResourceManager:
    try:
        return pyvisa.ResourceManager(library)
    except (OSError, ValueError, pyvisa.Error) as error:
        raise HilError(
            f"the VISA library {library!r} cannot be loaded ({str(error).strip()}). Install your "
            'GPIB adapter\'s VISA, or set visa = "@py" in the bench file.'
        ) from None
