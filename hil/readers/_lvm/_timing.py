"""Join a channel's segments, and find its rate and its gaps."""

import math
from bisect import bisect_right
from itertools import accumulate

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._lvm._segments import Piece
from hil.readers._recording import ASK, Floats, Gap, Options
from hil.readers._resampling import overruled
from hil.readers._stamps import fit_stamps
from hil.readers._traces import Trace


def join(pieces: list[Piece], reference: Piece, options: Options) -> Trace:
    """The trace's start counts from that of `reference`."""
    first = pieces[0]
    if first.dimension.lower() not in ("time", "unknown"):
        raise InputError(
            f"its x axis is {first.dimension}, not time", code=RecordingCode.UNSUPPORTED
        )
    edges = [0, *accumulate(len(piece.samples) for piece in pieces)]
    if edges[-1] < 2:
        raise InputError("it has fewer than two samples", code=RecordingCode.NO_SAMPLES)

    def place(sample: int) -> str:
        at = bisect_right(edges, sample) - 1
        return f"line {pieces[at].line(sample - edges[at])}"

    # LabVIEW writes a Delta_X of 1 for values that came with no timing.
    delta = 0.0 if first.delta == 1 else first.delta
    starts = _starts(pieces)
    warnings: list[str] = []
    notes: list[str] = []
    times = _times(pieces, starts)
    samples = np.concatenate([piece.samples for piece in pieces]) if pieces[1:] else first.samples
    stamps = None if times is None else fit_stamps(times, place, [samples])
    true = None
    if stamps:
        step, gaps = stamps.step, stamps.gaps
        off = abs(step - delta)
        exact = off <= (stamps.error + 1e-9) * step and _is_exact(first)
        if stamps.true and options.rate:
            warnings.append(overruled())
        elif stamps.true and not (exact and stamps.error < 1e-4):
            true = stamps.true.scaled(1.0)
        warnings += stamps.doubts(settled=bool(options.rate) or exact)
        if exact or (not delta and math.isclose(step, 1)):
            step = delta
        elif delta and off > first.rounding + stamps.error * step and not options.rate:
            warnings.append(
                Notice(
                    f"its Delta_X is {delta:.9g} s, but its X column steps by {step:.9g} s, which "
                    "is used; `rate` overrides it",
                    code=RecordingCode.RATE_CONFLICT,
                    declared=1 / delta,
                    found=1 / step,
                    arguments=("rate",),
                )
            )
    else:
        lengths = np.diff(edges).astype(np.float64)
        step = 1 / options.rate if options.rate and not _is_exact(first) else 0.0
        step = step or _step_of_segments(first, starts, lengths)
        if not step and delta:
            step = delta
            if not options.rate and first.rounding > 1e-6 * delta:
                (notes if _is_exact(first) else warnings).append(_rounded(first))
        late = np.diff(starts) - lengths[:-1] * step
        gaps = [
            Gap(edges[at + 1], _break(place(edges[at + 1]), late[at]))
            for at in np.flatnonzero(~(np.abs(late) <= 0.5 * step)).tolist()
        ]
    if not (step or options.rate):
        cause = "1, which LabVIEW writes when it has no timing" if first.delta else "missing or 0"
        raise InputError(
            f"its Delta_X is {cause}, and no X column gives the time; {ASK}",
            code=RecordingCode.NO_RATE,
            arguments=("rate",),
        )
    return Trace(
        first.name,
        first.unit,
        samples,
        1 / step if step else options.rate or 0.0,
        _since(first, reference),
        tuple(gaps),
        tuple(warnings),
        tuple(notes),
        stamps.error if stamps else 0.0,
        true,
    )


def _since(piece: Piece, other: Piece) -> float:
    """X0 either runs on through the file, or starts again and leaves that to the clock."""
    if piece.origin != other.origin:
        return piece.origin - other.origin
    return (piece.clock[0] - other.clock[0]) * 86400 + (piece.clock[1] - other.clock[1])


def _starts(pieces: list[Piece]) -> Floats:
    return np.array([_since(piece, pieces[0]) for piece in pieces])


def _times(pieces: list[Piece], starts: Floats) -> Floats | None:
    columns = [piece.times for piece in pieces if piece.times is not None]
    if len(columns) < len(pieces):
        return None
    if len(columns) > 1 and all(column[0] == columns[0][0] for column in columns):
        columns = [column + start for column, start in zip(columns, starts, strict=True)]
    return np.concatenate(columns)


def _is_exact(piece: Piece) -> bool:
    """Whether Delta_X has digits enough, or gives a rate too round to come from rounding."""
    if piece.delta in (0, 1):
        return False
    rate = 1 / piece.delta
    error = piece.rounding * rate
    # NI's 51,200 and 102,400 S/s round to the Delta_X of 50,000 and 100,000.
    is_round = error < 0.02 and math.isclose(rate, float(f"{rate:.3g}"), rel_tol=1e-9)
    return error <= 1e-6 or is_round


def _step_of_segments(first: Piece, starts: Floats, lengths: Floats) -> float:
    """Segments that follow each other give the digits that Delta_X has lost."""
    if _is_exact(first) or first.delta in (0, 1):
        return 0.0
    steps = np.diff(starts) / lengths[:-1]
    steps = steps[np.abs(steps - first.delta) <= first.rounding]
    # One interval could hide a short gap. Several that agree do not.
    if len(steps) < 2:
        return 0.0
    step = float(np.percentile(steps, 50, method="lower"))
    agreeing = steps[np.abs(steps - step) * lengths.max() < 0.1 * step]
    return float(agreeing.mean()) if len(agreeing) > 1 else 0.0


def _rounded(piece: Piece) -> str:
    return Notice(
        f"the rate comes from Delta_X alone, which is rounded to {piece.delta:g} s and may be off "
        f"by {piece.rounding / piece.delta:.1e} of itself; `rate` gives the exact rate",
        code=RecordingCode.RATE_IN_DOUBT,
        relative_error=piece.rounding / piece.delta,
        arguments=("rate",),
    )


def _break(place: str, late: float) -> str:
    when = "after" if late > 0 else "before"
    return f"the segment at {place} starts {abs(late):.6g} s {when} the one above it ends"
