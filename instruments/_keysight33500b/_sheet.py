"""What a 33500B can do as a sample clock."""

from ..sheets import ClockSheet, Figure, Option

SHEET = ClockSheet(
    model="33500B",
    maker="Keysight",
    options=(
        Option(
            "external_reference",
            bool,
            False,
            "Locked to an external 10 MHz reference",
            "A capture is refused unless it is locked. State that reference's timebase error.",
        ),
    ),
    figures={"timebase": Figure.within(0, 1e-6)},
    lowest_rate=1e-2,
    highest_rate=250e3,  # keeps the duty cycle of its 2 µs pulses within 50 %
)
