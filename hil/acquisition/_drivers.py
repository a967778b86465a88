"""Makes the drivers that a bench file names. Nothing is sent."""

from dataclasses import dataclass

import pyvisa
from pyvisa.constants import Parity, StopBits

import instruments
from hil._errors import HilError
from hil.acquisition._simulated import simulated_source_address
from hil.config import Bench
from hil.config._meter_under_test import MeterUnderTest

_UNDER_TEST = "meter under test"


@dataclass(frozen=True)
class Drivers:
    calibrator: instruments.Calibrator
    clock: instruments.Clock | None
    meters: dict[str, instruments.Digitizer]
    meter_under_test: instruments.MeterUnderTest | None
    counter: instruments.Counter | None


def create_drivers(bench: Bench, bus: instruments.Bus) -> Drivers:
    source = bench.calibrator
    address = simulated_source_address(bench) if bench.simulated else source.resource or ""
    link = bus.link("calibrator", address)
    calibrator = instruments.create_calibrator(source.model, link, **source.options)
    clock = None
    if entry := bench.clock:
        link = bus.link("clock", entry.resource or address)
        clock = instruments.create_clock(entry.model, link, **entry.options)
    meters = {}
    for meter in bench.meter:
        link = bus.link(meter.name, meter.resource)
        meters[meter.name] = instruments.create_digitizer(meter.model, link, **meter.options)
    under_test = None
    if tested := bench.meter_under_test:
        under_test = _under_test(tested, bus.link(_UNDER_TEST, tested.resource))
    counter = None
    if timer := bench.counter:
        link = bus.link("counter", timer.resource)
        counter = instruments.create_counter(timer.model, link, **timer.options)
    return Drivers(calibrator, clock, meters, under_test, counter)


def _under_test(entry: MeterUnderTest, link: instruments.Link) -> instruments.MeterUnderTest:
    if link.is_serial:
        line = {
            "baud_rate": entry.baud_rate,
            "parity": Parity[entry.parity] if entry.parity else None,
            "stop_bits": {1: StopBits.one, 2: StopBits.two, None: None}[entry.stop_bits],
        }
        link.configure(**{key: value for key, value in line.items() if value is not None})
    if sheet := entry.sheet:
        return instruments.create_meter_under_test(sheet, link, entry.setup)
    return instruments.ScpiMeter(link, entry.setup, entry.queries)


def open_visa(library: str) -> pyvisa.ResourceManager:
    try:
        return pyvisa.ResourceManager(library)
    except (OSError, ValueError, pyvisa.Error) as error:
        raise HilError(
            f"the VISA library {library!r} cannot be loaded ({str(error).strip()}). Install your "
            'GPIB adapter\'s VISA, or set visa = "@py" in the bench file.'
        ) from None
