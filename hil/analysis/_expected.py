"""Which quantities a point will give, told before any record exists."""

from collections.abc import Sequence

from hil.analysis._corrections import Chain, ChannelSetup
from hil.analysis._fitting import FUNDAMENTAL
from hil.analysis._quantities import Layout
from hil.analysis._setpoints import ideal_values, setpoints
from hil.analysis._tones import fitted_tones, highest_order
from hil.config import Analysis, Bench, Point


def expected_quantities(
    point: Point,
    bench: Bench,
    settings: Analysis,
    channels: Sequence[ChannelSetup],
    sample_rate: float,
    samples: int,
) -> dict[str, float | None]:
    """Each quantity's name and setpoint, for a point that `check_point` accepts."""
    top = highest_order(point, settings.harmonics)
    tones, parameters = {}, {FUNDAMENTAL: None}
    for name, waveform in point.channels().items():
        tones[name] = fitted_tones(waveform, point.frequency, top, sample_rate, samples)
        parameters |= {(name, tone.parameter): None for tone in tones[name] if tone.parameter}
    tables = {c.measures: Chain.of(c, bench).tables() for c in channels if c.measures in tones}
    layout = Layout.of(point, tones, tables, list(parameters))
    wanted = setpoints(layout)
    return {name: wanted.get(name) for name in ideal_values(layout)}
