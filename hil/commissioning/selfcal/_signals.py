"""The test signals of a self-calibration, as settings that the bench is known to allow."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from hil.acquisition import ImpossibleSetting, MeterSetup, Step, plan_step
from hil.config import Bench, ChannelKey, Meter, Plan, Point, Shunt, Waveform, validate
from instruments import SettingsError

_MOST_SAMPLES = 4096
_BYTES_A_SAMPLE = 4


class Band(NamedTuple):
    """DC and tones. `dc` and `tones`, by order, are shares of the peak that they make together."""

    name: str
    frequency: float
    sample_rate: float
    dc: float
    tones: Mapping[int, float]

    @property
    def highest_frequency(self) -> float:
        return self.frequency * max(self.tones)

    def waveform(self, peak: float, polarity: int = 1) -> dict[str, Any]:
        """In a plan's terms."""
        rms = {order: share * peak / math.sqrt(2) for order, share in self.tones.items()}
        harmonics = [{"order": order, "amplitude": rms[order]} for order in rms if order > 1]
        return {"fundamental": rms[1], "dc": polarity * self.dc * peak, "harmonics": harmonics}


# Every tone is clear of the mains, and every sample period is on a timer's grid.
LOW = Band("low tones", 53.1, 4000, 0.25, {1: 0.35, 3: 0.2, 7: 0.2})
HIGH = Band("high tones", 73.1, 16000, 0.23, dict.fromkeys((1, 9, 17, 29, 44, 62, 82), 0.11))
# In the place of HIGH, for meters that cannot follow its clock.
MIDDLE = Band("middle tones", 73.1, 5000, 0.23, dict.fromkeys((1, 9, 12, 17, 22, 27, 31), 0.11))
PROBE = Band("probe", 53.1, 4000, 0.15, {1: 0.85})
# The harmonic shows a capacitance or an inductance 19 times better than the fundamental does.
COUPLING = Band("coupling", 53.1, 4000, 0.0, {1: 0.85, 19: 0.15})


@dataclass(frozen=True)
class Take:
    """One capture. `transfers` gives the volts that each meter should read for a unit of the
    source's `channel`, and is zero for one that should hear nothing. DC alone has no `band`."""

    step: Step
    channel: str
    band: Band | None
    transfers: Mapping[str, float]

    @property
    def name(self) -> str:
        return self.step.point.name

    @property
    def waveform(self) -> Waveform:
        return self.step.point.channels()[self.channel]


@dataclass(frozen=True)
class Feed:
    """One channel of the source, and how it reaches the meters.

    `shunts` are by the name of the meter whose current they carry. The `quiet` channel is held
    at zero, so that its terminals do not float.
    """

    bench: Bench
    channel: str
    transfers: Mapping[str, float]
    shunts: Mapping[str, Shunt]
    quiet: str | None = None

    def take(
        self, name: str, band: Band, peak: float, ranges: Mapping[str, float], polarity: int = 1
    ) -> Take:
        """`peak` is in the channel's unit. A meter with no entry in `ranges` gets its widest.

        Raises ImpossibleSetting if the source, a limit, a shunt or a range forbids it.
        """
        step = self._sourced(name, band.frequency, band.waveform(peak, polarity))
        samples = _samples(self.bench) // (4 if band is PROBE else 1)
        step = replace(step, sample_rate=band.sample_rate, samples=samples)
        step = self._sampled(step, peak, band.highest_frequency, ranges, {})
        return Take(step, self.channel, band, self.transfers)

    def direct(
        self,
        name: str,
        volts: float,
        ranges: Mapping[str, float],
        sample_rate: float,
        apertures: Mapping[str, float],
    ) -> Take:
        """DC alone for about a second, which holds whole cycles of any mains. Raises as `take`."""
        step = self._sourced(name, LOW.frequency, {"fundamental": 0, "dc": volts})
        samples = min(max(round(sample_rate), 2), _samples(self.bench))
        step = replace(step, sample_rate=sample_rate, samples=samples)
        step = self._sampled(step, abs(volts), sample_rate / 100, ranges, apertures)
        return Take(step, self.channel, None, self.transfers)

    def _sourced(self, name: str, frequency: float, waveform: Mapping[str, Any]) -> Step:
        """A run's own planning applies the limits of the source, the bench and the shunts."""
        waveforms = {self.channel: waveform}
        if self.quiet:
            waveforms[self.quiet] = {"fundamental": 0}
        table: dict[str, Any] = {"name": name, "frequency": frequency}
        for channel, given in waveforms.items():
            line, signal = ChannelKey.parse(channel)
            meter = self.bench.meter_for(channel)
            shunt = self.shunts.get(meter.name) if meter else None
            table.setdefault(line, {})[signal] = {
                **given,
                "fundamental": given["fundamental"] or 1,
                "shunt": shunt.name if shunt else None,
            }
        plan = validate(Plan, {"point": [table]}, "the self-calibration")
        point = plan.point[0]
        for channel, given in waveforms.items():
            if not given["fundamental"]:
                point = _without_fundamental(point, channel)
        return plan_step(plan, point, self.bench)

    def _sampled(
        self,
        step: Step,
        peak: float,
        highest_frequency: float,
        ranges: Mapping[str, float],
        apertures: Mapping[str, float],
    ) -> Step:
        """Every meter samples, so that none is left on a range of an earlier capture."""
        setups = []
        for meter in self.bench.meter:
            sheet, shunt = meter.sheet, self.shunts.get(meter.name)
            try:
                if step.sample_rate > sheet.highest_triggered_rate:
                    raise SettingsError(f"it cannot follow {step.sample_rate:g} triggers a second")
                settings = sheet.plan(
                    peak=peak * self.transfers[meter.name],
                    sample_rate=step.sample_rate,
                    samples=step.samples,
                    highest_frequency=highest_frequency,
                    memory=meter.memory,
                    function=sheet.usual_function,
                    range=ranges.get(meter.name, max(ranges_of(meter))),
                    aperture=apertures.get(meter.name),
                )
            except SettingsError as error:
                raise ImpossibleSetting(f"{meter.name!r}: {error}") from None
            fitted = shunt.name if shunt else None
            setups.append(MeterSetup(meter.name, meter.measures, **asdict(settings), shunt=fitted))
        return replace(step, meters=tuple(setups), repeats=1)


def upper_band(bench: Bench) -> Band:
    fastest = min(meter.sheet.highest_triggered_rate for meter in bench.meter)
    return HIGH if fastest >= HIGH.sample_rate else MIDDLE


def ranges_of(meter: Meter) -> list[float]:
    """Those of its usual function, rising."""
    return list(meter.sheet.function(meter.sheet.usual_function).ranges)


def range_for(meter: Meter, volts: float) -> float:
    """The narrowest whose nominal value holds `volts`, or else the widest."""
    ranges = ranges_of(meter)
    return next((each for each in ranges if each >= volts), ranges[-1])


def _samples(bench: Bench) -> int:
    return min(_MOST_SAMPLES, *(meter.memory // _BYTES_A_SAMPLE for meter in bench.meter))


def _without_fundamental(point: Point, channel: str) -> Point:
    """A plan may not ask for this, since its quantities need a fundamental."""
    line, signal = ChannelKey.parse(channel)
    waveform = point.channels()[channel].model_copy(update={"fundamental": 0.0})
    phase = getattr(point, line).model_copy(update={signal: waveform})
    return point.model_copy(update={line: phase})
