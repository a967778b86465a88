"""The draft of a bench, and the fields that each of its problems belongs to."""

import copy
from pathlib import Path
from typing import Any

from gui._bench import _meter_table
from gui._forms import Draft, FieldProblem, Place, Table, Unreadable, unique_name, with_lists
from hil.config import Bench, find_problems, validate
from instruments import sheets

_SHEETS = {
    "calibrator": sheets.source,
    "clock": sheets.clock,
    "counter": sheets.counter,
    "meter": sheets.digitizer,
}


class BenchDraft(Draft):
    """`origin` is the file that it came from, and `path` the one that Save writes, if any."""

    def __init__(self, bench: Bench, origin: Path | None, path: Path | None) -> None:
        super().__init__(with_lists(bench.model_dump()))
        self.origin, self.path, self.saved = origin, path, bench
        entries = [self.data["clock"], self.data["counter"], *self.data["meter"]]
        for model, entry in zip([bench.clock, bench.counter, *bench.meter], entries, strict=True):
            # Left out, these go on taking the data sheet's figures.
            for key in model.sheet.figures.keys() - model.model_fields_set if model else ():
                entry.pop(key, None)
        if tested := self.data["meter_under_test"]:
            self.data["meter_under_test"] = _meter_table.as_rows(tested)

    def sheet(self, instrument: Place) -> Any:
        """That of the calibrator, the clock, the counter or a meter."""
        return _SHEETS[str(instrument[0])](self.get((*instrument, "model")))

    def set(self, place: Place, value: Any) -> None:
        instrument = place[:-1]
        is_single = instrument in (("calibrator",), ("clock",), ("counter",))
        is_instrument = is_single or instrument[:-1] == ("meter",)
        if is_instrument and place[-1] == "model":
            self._change_model(instrument, value)
        elif place == ("meter_under_test", "profile"):
            _meter_table.change_profile(self.data["meter_under_test"], value)
        else:
            super().set(place, value)

    def _change_model(self, instrument: Place, model: str) -> None:
        """The old model's own options and its ranges' calibrations mean nothing to another."""
        entry = self.get(instrument)
        old = {option.key: entry.pop(option.key, None) for option in self.sheet(instrument).options}
        entry["model"] = model
        for key, default in self.sheet(instrument).with_defaults({}).items():
            entry[key] = default if old.get(key) is None else old[key]
        match self.sheet(instrument):
            case sheets.SourceSheet(control="hand" | "none") | sheets.ClockSheet(sources=[_, *_]):
                entry.pop("resource", None)
        if "range" in entry:
            entry["range"] = []

    def bench(self) -> Bench:
        return validate(Bench, self._as_filed(), "the bench")

    def differs_from(self, bench: Bench) -> bool:
        return bool(self.problems()) or self.bench() != bench

    def problems(self) -> list[FieldProblem]:
        problems = []
        tested = self.data.get("meter_under_test") or {}
        for place, cause in find_problems(Bench, self._as_filed()):
            place = _meter_table.in_the_grid(place, tested)
            value = self.get(place)
            problems.append(
                FieldProblem(place, value.cause if isinstance(value, Unreadable) else cause)
            )
        return problems + _meter_table.repeats(tested)

    def _as_filed(self) -> Table:
        if not (tested := self.data.get("meter_under_test")):
            return dict(self.data)
        return {**self.data, "meter_under_test": _meter_table.as_filed(tested)}

    def add(self, place: Place, entry: Table) -> Place:
        """Append to a list of meters, ranges or shunts. An address is never guessed or copied."""
        entries, entry = self.get(place), copy.deepcopy(entry)
        if "name" in entry:
            entry["name"] = unique_name(entry["name"], (each.get("name", "") for each in entries))
        entry.pop("resource", None)
        entries.append(entry)
        return (*place, len(entries) - 1)
