"""A run, a capture or a stored run's results, each in one call."""

import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from hil._atomic import PathLike
from hil._errors import InputError
from hil._signals import stopping
from hil.acquisition import ByHand, Operator, Session, Stopped, simulate, user_errors
from hil.analysis import PointResult, Results
from hil.captures import Taken, summarise, take_captures
from hil.config import (
    Analysis,
    Bench,
    Plan,
    Point,
    example,
    load_bench,
    load_plan,
    name_for,
    validate,
)
from hil.runs import check_plan, load_results, run_plan
from hil.storage import Record, RunFolder, unused_folder


def run(
    plan: Plan | Mapping[str, Any] | PathLike | None = None,
    bench: Bench | PathLike | None = None,
    out: PathLike | None = None,
    *,
    seed: int | None = None,
    operator: Operator | None = None,
    readings: PathLike | None = None,
    as_found: PathLike | None = None,
) -> Results:
    """Carry out a plan, write its run folder with the certificate, and return the results.

    `plan` and `bench` are paths or loaded objects; a plan may also be a dict with a plan file's
    keys. The defaults are the bundled plan, the simulated bench, and `runs/DATE-TIME` for `out`,
    which must be new or empty. `seed` fixes a simulated bench's hidden errors and noise.
    `readings` is a CSV file of a meter under test's readings. `as_found` is the item's run from
    before an adjustment, for the certificate to print too.

    With no `operator`, warnings go to standard error, and a real bench is refused any voltage above
    50 V and any shunt. Pass `hil.TerminalOperator()` to be asked. Ctrl-C switches the output off,
    and then raises KeyboardInterrupt as usual.

    Raises InputError for a bad plan, bench or folder, and HilError if the run cannot go on, which
    leaves it to `hil.runs.resume_run`. A point that fails raises nothing: see its `status` and
    `verdict`.

    >>> plan = {"point": [{"frequency": 53, "L1": {"voltage": 230, "current": 5}}]}
    >>> results = hil.run(plan, out="runs/first", seed=1)
    >>> round(results.points[0].quantities["L1.active_power"].value)
    1150
    """
    _check_seed(seed)
    origin = "the plan"
    if isinstance(plan, Mapping):
        plan = validate(Plan, dict(plan), origin)
    elif not isinstance(plan, Plan):
        origin = str(example("plan.toml") if plan is None else _path(plan, "plan"))
        plan = load_plan(origin)
    checked = check_plan(plan, _bench(bench), origin)
    if out is None:
        out = unused_folder(Path("runs"))
        print(f"Run folder: {out}", file=sys.stderr)
    with _attended_by(operator) as operator:
        return run_plan(
            checked, _path(out, "out"), operator, seed=seed, readings=readings, as_found=as_found
        )


def capture(
    point: Point | Mapping[str, Any],
    bench: Bench | PathLike | None = None,
    *,
    seed: int | None = None,
    operator: Operator | None = None,
) -> Taken:
    """Switch on at one point, capture its repeats, and switch off. Nothing is written.

    `point` is one of a plan's points, or a dict with the keys of a `[[point]]` table: hertz, rms
    volts and amperes, and degrees. The other arguments are those of `run`.

    Raises InputError if the bench cannot make or measure the point, and HilError if the capture
    cannot be finished. A record that screening rejects is returned, with its `fault`.

    >>> taken = hil.capture({"frequency": 50.1, "L1": {"voltage": 100}}, seed=1)
    >>> round(taken.result().quantities["frequency"].value, 2)
    50.1
    >>> taken.save("one.h5")
    """
    _check_seed(seed)
    point, bench = _point(point), _bench(bench)
    summary = summarise(point, bench)
    simulator = None
    if bench.simulated:
        simulator = simulate(bench, secrets.randbelow(2**32) if seed is None else seed)
    delivered: list[Taken] = []
    with _attended_by(operator) as operator, user_errors():
        for text in summary.warnings:
            operator.warn(text)
        with Session(bench, operator, simulator) as session:
            take_captures(session, summary.step, Analysis(), delivered.append)
    return delivered[0]


def open_run(folder: PathLike) -> "Run":
    """Open a run folder, by its path or that of its `run.json`. It is never changed.

    Raises InputError if it is no run folder, or is of a newer format.

    >>> rows = hil.open_run("runs/monday").table()
    >>> list(rows[0])[:5]
    ['point', 'quantity', 'value', 'unit', 'expanded_uncertainty']
    """
    return Run(RunFolder.open(_path(folder, "folder")))


class Run:
    """A stored run, as `open_run` gives it: its `folder`, `plan`, `bench` and `results`.

    `complete` is false for an interrupted run, which has records but no results.
    """

    def __init__(self, stored: RunFolder) -> None:
        self._stored = stored
        self.folder: Path = stored.path
        self.plan: Plan = stored.manifest.plan
        self.bench: Bench = stored.located_bench()
        self.complete: bool = stored.manifest.state == "complete"

    @cached_property
    def results(self) -> Results:
        """Raises InputError if the run is unfinished, and HilError if they have been changed."""
        if not self.complete:
            raise InputError(f"{self.folder}: is unfinished, so it has no results; resume it first")
        self._stored.refuse_damaged(["results.json"])
        return load_results(self._stored)

    @property
    def points(self) -> tuple[PointResult, ...]:
        """The result of each of the plan's points."""
        return self.results.points

    def table(self) -> list[dict[str, Any]]:
        """A row for each quantity of each point: see `Results.table`."""
        return self.results.table()

    def records(self, point: int | str) -> list[Record]:
        """The raw captures of a point, given by its name or by its index from 0.

        Raises InputError if there is no such point, or a record is damaged.
        """
        names = [each.name for each in self.plan.points]
        if point not in names and point not in range(-len(names), len(names)):
            raise InputError(f"{self.folder}: none of its {len(names)} points is {point!r}")
        return self._stored.records(names.index(point) if isinstance(point, str) else point)

    def __repr__(self) -> str:
        return f"{self.folder}: {self.results!r}" if self.complete else f"{self.folder}: unfinished"

    def _repr_html_(self) -> str | None:
        return self.results._repr_html_() if self.complete else None


class _Absent(Operator):
    """Nobody is there to answer, but whoever reads the script's output is warned."""

    def warn(self, text: str) -> None:
        print(f"warning: {text}", file=sys.stderr, flush=True)

    def allows_voltage(self, volts: float) -> bool:
        raise self._nobody(f"allow {volts:.4g} V")

    def has_fitted(self, shunts: Mapping[str, str]) -> bool:
        raise self._nobody("fit a shunt")

    def has_switched_off(self, request: ByHand) -> bool:
        if not request.simulated:
            raise self._nobody("work the source")
        return True

    def readings(self, point: str, quantity: str) -> list[float]:
        raise self._nobody("type a reading")

    def _nobody(self, task: str) -> Stopped:
        return Stopped(f"stopped: there is nobody to {task}; pass operator=hil.TerminalOperator()")


@contextmanager
def _attended_by(operator: Operator | None) -> Iterator[Operator]:
    operator = operator or _Absent()
    # A script that catches HilError and goes on to its next run must still end at Ctrl-C.
    with stopping(operator.stop, pass_on=True):
        yield operator


def _path(path: PathLike, argument: str) -> Path:
    try:
        return Path(path)
    except TypeError:
        raise InputError(f"`{argument}` cannot be a {type(path).__name__}") from None


def _bench(bench: Bench | PathLike | None) -> Bench:
    if isinstance(bench, Bench):
        return bench
    return load_bench(example("bench-simulated.toml") if bench is None else _path(bench, "bench"))


def _point(point: Point | Mapping[str, Any]) -> Point:
    if isinstance(point, Point):
        return point
    if not isinstance(point, Mapping):
        raise InputError(f"`point` must be a plan's point or a dict, not a {type(point).__name__}")
    made = validate(Point, {"name": "Point", **point}, "the point")
    return made if "name" in point else made.model_copy(update={"name": name_for(made)})


def _check_seed(seed: int | None) -> None:
    if seed is not None and not (isinstance(seed, int) and seed >= 0):
        raise InputError(f"`seed` must be a whole number from 0, not {seed!r}")
