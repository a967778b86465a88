"""What is known of the 8588A's digitizer. Its specifications were not found.

A reading is the mean of n conversions, 200 ns apart. Our aperture is n × 200 ns, centred on them,
which is one step more than the meter's own setting. A mean over that time has their response to
within (πf × 200 ns)²/6: 2.4 ppm at 6 kHz.
"""

from .._records import MeterSettings
from ..sheets import DigitizerSheet, Figure, MeterFunction, MeterRange, Option, ReadingFormat

CONVERSION = 200e-9
MOST_READINGS = 10_000_000
_FULL_SCALES = {0.1: 0.2, 1.0: 2.0, 10.0: 20.0, 100.0: 200.0, 1000.0: 1050.0}


def _guess(value: float, limit: float) -> Figure:
    return Figure.within(value, limit, published=False)


def _range(volts: float) -> MeterRange:
    pole = 3e6 if volts <= 10 else 1e6
    figures = {
        "gain_error": _guess(0, 100e-6),
        "offset": _guess(0, 100e-6 * volts),
        "pole": _guess(pole, 0.3 * pole),
        "input_resistance": Figure.within(1e7, 1e5),  # the driver selects it on every range
        "input_capacitance": Figure.within(150e-12, 100e-12),
        "drift": _guess(0, 50e-6),
        "temperature_coefficient": _guess(0, 5e-6),
        "linearity": _guess(0, 30e-6),
        "spurs": Figure(0, 30e-6, published=False),
    }
    if volts == 1000:
        figures["level_coefficient"] = Figure.within(0, 30e-6)
    return MeterRange(_FULL_SCALES[volts], figures)


def _packed(size: int, bits: int) -> ReadingFormat:
    """The code for an overload is unknown, so the last 3 % of the counts are taken as one."""
    limit = round(0.97 * 2 ** (8 * size - 1))
    return ReadingFormat(size, bits, -limit, limit)


class _Sheet(DigitizerSheet):
    def check(self, settings: MeterSettings, sample_rate: float, samples: int, memory: int) -> None:
        """The memory counts readings, whichever format they leave in."""
        room = MOST_READINGS * self.format(settings.format).bytes
        super().check(settings, sample_rate, samples, min(memory, room))


def sheet(model: str) -> DigitizerSheet:
    return _Sheet(
        model=model,
        maker="Fluke",
        evidence="Public programs and parts of the manual. No specifications were found",
        options=(
            Option(
                "read_twice",
                bool,
                True,
                "Transfer each record twice",
                "Only a second copy shows a damaged transfer. It doubles the transfer's time.",
                evidence="recalled",
            ),
        ),
        figures={
            "timebase": _guess(0, 10e-6),
            "delay": _guess(0, CONVERSION / 2),  # a trigger may wait for the next conversion
            "aperture_error": Figure(0, 0),  # it is a count of conversions
        },
        functions={
            "DIGV": MeterFunction(
                "digitizing",
                {volts: _range(volts) for volts in _FULL_SCALES},
                integrates=True,
                shortest_aperture=CONVERSION,
                longest_aperture=1e-3,
                aperture_step=CONVERSION,
            )
        },
        formats={"PACK4": _packed(4, 18), "PACK2": _packed(2, 16)},
        memory=4 * MOST_READINGS,
        highest_rate=5e6,
        timer_step=CONVERSION,
    )
