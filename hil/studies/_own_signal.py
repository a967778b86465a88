"""A study of a signal that the user describes in a TOML file."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from estimators import bounds
from estimators.signals import Signal, Tone, noise_for_snr
from hil._errors import InputError
from hil._versions import refuse_newer
from hil.config import read_toml, validate
from hil.studies._panels import BOUND
from hil.studies._report import Curve, Panel, Plot, Report, Table
from hil.studies._runner import Runner
from hil.studies._scores import Case, Comparison, Score, Trial, compare

SIGNAL_FORMAT = 1

_Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e15, le=1e15)]
_Positive = Annotated[_Number, Field(gt=0)]
_NonNegative = Annotated[_Number, Field(ge=0)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class _Tone(_Table):
    order: _Positive
    percent: _Positive
    phase: _Number | None = None
    depth: Annotated[_Number, Field(ge=0, le=100)] = 0
    fluctuation: _NonNegative = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.order == 1:
            raise ValueError("order 1 is the fundamental, which frequency and rms describe")
        if bool(self.depth) != bool(self.fluctuation):
            raise ValueError("depth and fluctuation go together: give both or neither")
        return self


class OwnSignal(_Table):
    """The file's content. As in plans, levels are rms or percent, and angles are degrees."""

    format: int = SIGNAL_FORMAT
    sample_rate: _Positive
    samples: Annotated[int, Field(strict=True, ge=8, le=10_000_000)]
    frequency: _Positive
    frequency_spread: _NonNegative = 0
    rms: _Positive = 1
    dc: _Number = 0
    snr: Annotated[_Number, Field(ge=-40, le=300)] | None = None
    resolution: _NonNegative = 0
    tone: tuple[_Tone, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.frequency_spread >= self.frequency:
            raise ValueError("frequency_spread must be less than frequency")
        order = max([1, *(tone.order for tone in self.tone)])
        if (highest := order * (self.frequency + self.frequency_spread)) >= self.sample_rate / 2:
            raise ValueError(
                f"order {order:g} reaches {highest:g} Hz, which is not below half the "
                f"sample_rate of {self.sample_rate:g}"
            )
        orders = [tone.order for tone in self.tone]
        if repeated := [order for order in orders if orders.count(order) > 1]:
            raise ValueError(f"order {repeated[0]:g} is given twice")
        return self

    def draw(self, seed: int) -> Trial:
        rng = np.random.default_rng(seed)
        peak, phase = math.sqrt(2) * self.rms, rng.uniform(-math.pi, math.pi)

        def placed(tone: _Tone) -> Tone:
            angle = rng.uniform(-math.pi, math.pi)
            if tone.phase is not None:
                # Sines, as the calibrator counts them, from the fundamental's rising zero.
                angle = tone.order * (phase + math.pi / 2) + math.radians(tone.phase - 90)
            size = peak * tone.percent / 100
            return Tone(tone.order, size, angle, tone.depth / 100, tone.fluctuation)

        signal = Signal(
            frequency=self.frequency + self.frequency_spread * rng.uniform(-1, 1),
            sample_rate=self.sample_rate,
            size=self.samples,
            amplitude=peak,
            phase=phase,
            offset=self.dc,
            tones=tuple(map(placed, self.tone)),
            noise_rms=0.0 if self.snr is None else noise_for_snr(self.snr, peak),
            resolution=self.resolution,
            seed=int(rng.integers(2**63)),
        )
        noise = math.hypot(signal.noise_rms, self.resolution / math.sqrt(12))
        harmonics = [tone for tone in signal.tones if tone.order % 1 == 0]
        weight = math.hypot(peak, *(tone.order * tone.amplitude for tone in harmonics))
        bound = bounds.single_tone(self.samples, self.sample_rate, weight, noise) if noise else 0.0
        return Trial(signal.samples(), self.sample_rate, signal.frequency, peak, phase, bound)


def load_signal(path: Path) -> OwnSignal:
    data = read_toml(path)
    if "point" in data or "calibrator" in data:
        raise InputError(f"{path}: this is a plan or a bench; `hil init` writes an example signal")
    refuse_newer(data.get("format", 1), SIGNAL_FORMAT, path)
    return validate(OwnSignal, data, str(path))


def own_signal(signal: OwnSignal, runner: Runner) -> Report:
    result = compare(runner, "Signal", [Case("yours", partial(OwnSignal.draw, signal))])
    ranked = dict(sorted(result.scores[0].items(), key=lambda item: _error(item[1])))
    table = Table(
        "ranking",
        "Errors on your signal, the least first",
        [
            *("Method", "RMS (µHz)", "Largest (µHz)", "RMS / bound"),
            *("Amplitude (ppm)", "Phase (µrad)", "Covered (%)", "Warned"),
        ],
        [
            [
                m,
                _micro(s.rms),
                _micro(s.largest),
                s.rms_ratio,
                _micro(s.amplitude_rms),
                _micro(s.phase_rms),
                s.coverage,
                s.warned,
            ]
            for m, s in ranked.items()
        ],
    )
    bound, places = result.bounds[0], range(len(ranked))
    curves = [
        Curve("RMS error", places, [each.rms for each in ranked.values()]),
        Curve("Largest error", places, [each.largest for each in ranked.values()]),
    ]
    notes = ["The signal has no noise, so there is no bound."]
    if bound:
        curves.append(Curve(BOUND, places, [bound] * len(ranked), reference=True))
        notes = [f"The bound, from the fundamental and its harmonics, is {bound:.3g} Hz."]
    panel = Panel("", "Frequency error (Hz)", curves, categories=list(ranked))
    return Report(
        [table, *result.accounts()],
        [Plot("ranking", "The methods on your signal", [panel])],
        [*notes, advice(result)],
    )


def _micro(value: float | None) -> float | None:
    return None if value is None else 1e6 * value


def _error(result: Score) -> float:
    return math.inf if result.rms is None else result.rms


def advice(result: Comparison) -> str:
    """Name the best of the methods that never failed, or auto if chance could explain the gap."""
    scores = result.scores[0]
    sound = {m: s for m, s in scores.items() if not s.refused and not s.unconverged}
    if not sound:
        return "No method suits this signal: each refused a trial or failed to converge."
    least = min(map(_error, sound.values()))
    # An RMS of n trials has a relative standard deviation of 1/√(2n), and a ratio of two 1/√n.
    margin = 1 + 2 / math.sqrt(next(iter(sound.values())).trials)
    equal = [m for m, s in sound.items() if _error(s) <= margin * least]
    best = "auto" if "auto" in equal else min(equal, key=lambda m: _error(sound[m]))
    text = f"Use {best}: its RMS frequency error is {sound[best].rms:.3g} Hz."
    if others := [method for method in equal if method != best]:
        text += f" These trials cannot tell it from {', '.join(others)}."
    if warned := sound[best].warned:
        text += f" It gave a warning in {warned} of {sound[best].trials} trials."
    return text
