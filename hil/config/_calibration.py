"""What a standard's certificates give: their dates, earlier values, and tables."""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from hil.config._fields import (
    Model,
    NonNegative,
    Positive,
    Refusal,
    Stated,
    StatedRatio,
    Switch,
    Text,
    refuse_repeats,
)

Date = Annotated[datetime.date, Field(ge=datetime.date(1971, 1, 1))]
Correlation = Annotated[NonNegative, Field(le=1)]
# The standard uncertainty, as a plain ratio, of an effect that has no value to correct by.
Share = Annotated[NonNegative, Field(le=0.01)]
# No standard moves this far between two calibrations: such a value is in another unit.
_FURTHEST_MOVE = 0.01


class Traceability(Model):
    """The certificate that a standard's values come from. `example` marks invented values."""

    number: Text = ""
    issuer: Text = ""
    date: Date | None = None
    due: Date | None = None
    example: Switch = False


class Calibration(Stated):
    """What an earlier certificate gave for a standard's gain error, timebase, resistance or
    ratio."""

    date: Date
    number: Text = ""


def check_history(
    history: Sequence[Calibration],
    drift: Stated | None,
    latest: Stated | None,
    certificate: Traceability,
    scale: float = 1.0,
) -> None:
    """`latest` is the value of `certificate`, and `scale` what a change in it is relative to."""
    if not history:
        return
    places = [("history",)]
    if drift:
        raise Refusal("the drift is fitted to a history: give one or the other", places=places)
    if latest is None or certificate.date is None:
        text = "a history needs the latest calibration too: its value, and its certificate's date"
        raise Refusal(text, places=places)
    refuse_repeats([str(each.date) for each in history], "in the history, the date")
    for each in history:
        if each.date >= certificate.date:
            text = f"a history holds calibrations before the certificate's {certificate.date}"
            raise Refusal(f"{text}, not one of {each.date}", places=places)
        if abs(each.value - latest.value) > _FURTHEST_MOVE * scale:
            text = f"the history's {each.value:g} of {each.date} is too far from {latest.value:g}"
            raise Refusal(f"{text} to be drift", places=places)


class ResponseRow(Model):
    """Gain error and phase (degrees, positive leading) of an output, relative to DC."""

    frequency: NonNegative
    gain_error: StatedRatio
    phase: Stated


class AcDcRow(Model):
    """A shunt's AC-DC difference δ, in I = V/R × (1 + δ)."""

    frequency: NonNegative
    difference: StatedRatio


class PhaseRow(Model):
    """The lead of a shunt's voltage, in degrees."""

    frequency: NonNegative
    phase: Stated


class LevelRow(Model):
    """How much more a shunt or divider puts out at an rms `level` than its stated value says."""

    level: NonNegative
    gain_error: StatedRatio


class ApertureRow(Model):
    """How much more a meter reads at this aperture, in seconds, than at a long one."""

    aperture: Positive
    gain_error: StatedRatio


def check_rising(values: Sequence[float], key: str, what: str) -> None:
    if any(low >= high for low, high in pairwise(values)):
        raise Refusal(
            f"the {what} of {key} must rise from row to row",
            f"the {what} must rise from row to row",
            [(key,)],
        )


def check_table(rows: Sequence[ResponseRow | AcDcRow | PhaseRow], key: str) -> None:
    if len(rows) == 1:
        raise Refusal(
            f"{key} needs two rows or more, since tables are not extrapolated",
            "the table needs two rows or more, since it is not extrapolated",
            [(key,)],
        )
    check_rising([row.frequency for row in rows], key, "frequencies")
