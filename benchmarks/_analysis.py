"""Every quantity and budget of a two-channel capture, against the capture's own second."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks._measuring import Figure, duration, race
from benchmarks._plans import simulate
from hil.analysis import analyse_point
from hil.storage import RunFolder, read_record


def figures(folder: Path) -> Iterator[Figure]:
    for rate in (10_000, 25_000):
        simulate(out := folder / str(rate), 1, rate)
        manifest = RunFolder.open(out).manifest
        plan, records = manifest.plan, [read_record(out / manifest.points[0].records[0])]
        work = partial(analyse_point, plan.points[0], records, manifest.bench, plan.analysis)
        (seconds,) = race(work, rounds=21)
        detail = f"{duration(seconds)} for {len(work().quantities)} quantities"
        yield Figure(f"analysis at {rate} S/s / capture", seconds, detail, at_most=0.1)
