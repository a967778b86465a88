"""A run, a saved capture or a recording, as a tree of things to look at."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from hil import InputError
from hil._run_folders import MANIFEST
from hil._simulated import SIMULATED
from hil.analysis import Results, analyse_point, basis_changes, basis_of, stored_basis
from hil.captures import Taken, reopen
from hil.readers import Recording, as_recording, read_recording
from hil.runs import load_results
from hil.storage import Record, RunFolder, read_bundle, read_record

_HDF5 = b"\x89HDF\r\n\x1a\n"


@dataclass(frozen=True, eq=False)
class LoadedEntry:
    """A point has `results`, of that point alone, and `taken` if its records are sound.

    Its `recording` is that of its first record. `problem` says why something is lacking.
    """

    recording: Recording | None = None
    results: Results | None = None
    taken: Taken | None = None
    problem: str = ""


@dataclass(frozen=True, eq=False)
class TreeEntry:
    """A point, whose `children` are its records, or one record. `load` may take a while."""

    label: str
    state: str
    load: Callable[[], LoadedEntry]
    doubtful: bool = False
    children: tuple["TreeEntry", ...] = ()


@dataclass(frozen=True, eq=False)
class OpenedPath:
    """`faults` name the files of a run that fail their checksums."""

    path: Path
    kind: str
    entries: tuple[TreeEntry, ...]
    simulated: bool = False
    run: RunFolder | None = None
    faults: tuple[str, ...] = ()

    @property
    def certificate(self) -> Path | None:
        """The run's PDF, if it is there."""
        path = self.path / "certificate.pdf"
        return path if self.run and path.is_file() else None

    def check_target(self, target: Path) -> None:
        """Raise InputError if writing `target` would replace what is open, or a run's file."""
        target = target.resolve()
        runs = [folder for folder in target.parents[:2] if RunFolder.is_at(folder)]
        if target.exists() and (runs or target.is_relative_to(self.path.resolve())):
            raise InputError(f"{target}: an export never replaces stored data; give another name")


def open_path(
    path: Path,
    rate: float | None = None,
    *,
    decimal: str | None = None,
    time_column: str | None = None,
) -> OpenedPath:
    """Tell what `path` is, and open it. The options are those of `read_recording`."""
    if path.name == MANIFEST or RunFolder.is_at(path):
        return _run(RunFolder.open(path))
    if _is_capture(path):
        return _capture(path, reopen(path))
    recordings = read_recording(path, rate, decimal=decimal, time_column=time_column)
    entries = (
        TreeEntry(each.label or f"Record {number}", "", partial(LoadedEntry, each))
        for number, each in enumerate(recordings, 1)
    )
    simulated = any(SIMULATED in each.warnings for each in recordings)
    return OpenedPath(path, "recording", tuple(entries), simulated)


def _is_capture(path: Path) -> bool:
    """Whether it is a file of ours with corrections to go with it. Octave writes HDF5 too."""
    if not path.is_file() or path.suffix.lower() == ".mat":
        return False
    with path.open("rb") as file:
        if file.read(len(_HDF5)) != _HDF5 and path.suffix.lower() != ".h5":
            return False
    return RunFolder.is_at(path.resolve().parent.parent) or read_bundle(path)[1] is not None


def _capture(path: Path, taken: Taken) -> OpenedPath:
    @cache
    def whole() -> LoadedEntry:
        first = _as_recording(path, taken.records[0], taken.fault)
        if taken.fault:
            return LoadedEntry(first, problem=f"This capture is rejected: {taken.fault}")
        point = analyse_point(taken.point, taken.records, taken.bench, taken.analysis)
        point = point.model_copy(update={"warnings": (*taken.changes, *point.warnings)})
        results = Results(simulated=taken.simulated, method=taken.analysis.method, points=(point,))
        return LoadedEntry(first, results, taken if point.status == "measured" else None)

    def one(record: Record) -> LoadedEntry:
        return LoadedEntry(_as_recording(path, record, taken.fault))

    state, doubtful = ("rejected", True) if taken.fault else ("", False)
    records = (
        TreeEntry(f"Repeat {r.repeat}", state, partial(one, r), doubtful) for r in taken.records
    )
    entry = TreeEntry(taken.records[0].point or "Capture", state, whole, doubtful, tuple(records))
    return OpenedPath(path, "capture", (entry,), taken.simulated)


def _run(run: RunFolder) -> OpenedPath:
    manifest, faults = run.manifest, run.faults()
    results, problem = None, "This run is unfinished, so it has no results yet."
    if damaged := sorted(faults.keys() & {MANIFEST, "results.json"}):
        problem = f"No results are shown, since {damaged[0]} is {faults[damaged[0]]}."
    elif "results.json" in manifest.checksums:
        results, problem = load_results(run), ""

    def read(name: str) -> Record:
        if name in faults:
            raise InputError(f"{run.path / name}: {faults[name]} since the run wrote it")
        return read_record(run.path / name)

    def one(name: str, rejection: str) -> LoadedEntry:
        return LoadedEntry(_as_recording(run.path / name, read(name), rejection))

    def whole(index: int, children: Sequence[TreeEntry]) -> LoadedEntry:
        state = manifest.points[index]
        own = results and results.model_copy(update={"points": (results.points[index],)})
        try:
            first = children[0].load().recording if children else None
            records = tuple(read(name) for name in state.records)
        except InputError as error:
            return LoadedEntry(results=own, problem=f"{problem} {error}".strip())
        taken = None
        if own and own.points[0].status == "measured":
            point, bench = manifest.plan.points[index], manifest.bench
            present = basis_of(point, records, bench)
            changes = basis_changes(stored_basis(manifest), present, whole=False)
            taken = Taken(point, records, bench, manifest.plan.analysis, changes=tuple(changes))
        return LoadedEntry(first, own, taken, problem)

    entries = []
    for index, state in enumerate(manifest.points):
        children = [
            TreeEntry(f"Repeat {n}", faults.get(name, ""), partial(one, name, ""), name in faults)
            for n, name in enumerate(state.records, 1)
        ]
        why = state.reason or "it was kept, but not analysed"
        children += [
            TreeEntry(f"Capture {n}", faults.get(name, "rejected"), partial(one, name, why), True)
            for n, name in enumerate(state.rejected, 1)
        ]
        status: str = state.status
        if results:
            point = results.points[index]
            status = "failed" if point.status == "failed" else point.verdict or point.status
        status = {"failed": "not measured"}.get(status, status)
        doubtful = status not in ("pass", "measured", "captured")
        load = partial(whole, index, children)
        entries.append(
            TreeEntry(f"{index + 1}. {state.name}", status, load, doubtful, tuple(children))
        )
    listed = tuple(f"{name} is {fault}" for name, fault in faults.items())
    return OpenedPath(run.path, "run", tuple(entries), manifest.simulated, run, listed)


def _as_recording(path: Path, record: Record, rejection: str) -> Recording:
    doubts = [f"this capture was rejected: {rejection}"] if rejection else []
    try:
        raw = as_recording(path, record, f"repeat {record.repeat}", doubts)
    except InputError as error:
        raise error.reworded(f"{path}: {error}") from error
    # Beside a point's corrected results, raw volts must not pass for amperes.
    channels = tuple(
        replace(channel, unit="V on shunt") if stored.shunt else channel
        for channel, stored in zip(raw.channels, record.channels, strict=True)
    )
    return replace(raw, channels=channels, warnings=raw.notes + raw.warnings, notes=())
