"""Checks a draft in the background, and finds the row that each problem belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from PyQt6.QtCore import QObject, QTimer

from gui._context import Context
from gui._forms import Table, key_in_words, pruned, with_keys_in_words
from gui._qt import Signal
from gui._run._draft import PlanDraft, as_filed
from hil import InputError, describe_error
from hil.acquisition import seconds_for
from hil.config import Bench, Plan, Point, validate
from hil.runs import PlanError, Problem, check_plan

ORIGIN = "the plan"
_REST_MS = 200


@dataclass
class Findings:
    """`problems`, `warnings` and `seconds` are by a point's index, listed points first."""

    plan: Plan | None = None
    general: list[str] = field(default_factory=list)
    problems: dict[int, str] = field(default_factory=dict)
    warnings: dict[int, str] = field(default_factory=dict)
    seconds: dict[int, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    swept: tuple[Point, ...] = ()

    @property
    def faults(self) -> list[str]:
        return self.general + [f"point {i + 1}: {text}" for i, text in self.problems.items()]


def plan_of(data: Table) -> Plan:
    return validate(Plan, as_filed(data), ORIGIN)


def point_of(row: Table) -> Point:
    return validate(Point, as_filed({"name": "Point"} | pruned(row)), ORIGIN)


def _lines(error: Exception) -> list[str]:
    lines = describe_error(error).splitlines()
    return [with_keys_in_words(line.removeprefix(f"{ORIGIN}: ")) for line in lines]


def examine(data: Table, bench: Bench) -> Findings:
    found = Findings()
    try:
        plan = found.plan = plan_of(data)
    except InputError as error:
        for index, row in enumerate(data.get("point", [])):
            try:
                point_of(row)
            except InputError as cause:
                found.problems[index] = "; ".join(_lines(cause))
        found.general = [] if found.problems else _lines(error)
        return found
    found.swept = plan.points[len(plan.point) :]
    try:
        checked = check_plan(plan, bench, ORIGIN)
    except PlanError as error:
        found.problems, found.general = _by_point(error.problems), _plan_wide(error.problems, plan)
        return found
    found.seconds = {i: seconds_for(step, bench) for i, step in enumerate(checked.steps)}
    found.warnings, found.remarks = _by_point(checked.cautions), _plan_wide(checked.cautions, plan)
    return found


def _by_point(problems: Sequence[Problem]) -> dict[int, str]:
    texts: dict[int, list[str]] = {}
    for each in problems:
        if each.point is not None:
            parts = key_in_words(each.key or ""), with_keys_in_words(each.text)
            texts.setdefault(each.point, []).append(": ".join(filter(None, parts)))
    return {index: "; ".join(listed) for index, listed in texts.items()}


def _plan_wide(problems: Sequence[Problem], plan: Plan) -> list[str]:
    return [with_keys_in_words(each.describe(plan)) for each in problems if each.point is None]


class Checker(QObject):
    """`findings` are the latest, and `current` says whether they are of the draft as it is."""

    changed = Signal()

    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()
        self._context, self._draft = context, draft
        self.findings, self.current = Findings(), False
        self._edition, self._busy = 0, False
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._check)
        draft.replaced.connect(self._forget)
        draft.changed.connect(self.request)
        context.bench.bench_changed.connect(self.request)

    def request(self) -> None:
        self._edition += 1
        self.current = False
        self._rest.start(_REST_MS)
        self.changed.emit()

    def _forget(self) -> None:
        self.findings = Findings()

    def _check(self) -> None:
        if self._busy:
            self._rest.start(_REST_MS)
            return
        self._busy = True
        done = partial(self._done, self._edition)
        self._context.in_background(
            partial(examine, self._draft.snapshot(), self._context.bench.bench),
            done,
            lambda error: done(Findings(general=[self._context.explain(error)])),
        )

    def _done(self, edition: int, findings: Findings) -> None:
        self._busy = False
        if edition == self._edition:
            self.findings, self.current = findings, True
            self.changed.emit()
