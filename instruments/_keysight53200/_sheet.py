"""What a 53220A and a 53230A can do with an energy meter's pulses."""

from ..sheets import CounterSheet, Figure, Option

_OPTIONS = (
    Option(
        "level",
        float,
        2.5,
        "Trigger level",
        "Half way between the pulses' two levels. An open collector needs a pull-up.",
        limits=(0.05, 5.0),
        unit="V",
    ),
    Option(
        "edge",
        str,
        "falling",
        "Edge",
        "The one that begins a pulse. An open collector's falls.",
        choices={"falling": "Falling", "rising": "Rising"},
    ),
    Option(
        "external_reference",
        bool,
        False,
        "Locked to an external 10 MHz reference",
        "State that reference's timebase error.",
        evidence="recalled",
    ),
)

SHEETS = tuple(
    CounterSheet(
        model=model,
        maker="Keysight",
        options=_OPTIONS,
        figures={"timebase": Figure.within(0, 1.5e-6)},
        drift=Figure.within(0, 1e-6),
        time_stamps=time_stamps,
        resolution=resolution,
        gates=(1e-4, 1000.0),
    )
    for model, time_stamps, resolution in (("53230A", True, 20e-12), ("53220A", False, 100e-12))
)
