"""A streamed record of 16 million samples on two channels against one of a tenth, as whole runs."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import tomlkit

import hil
from benchmarks._measuring import Figure, duration, peak_memory
from hil.config import example

SAMPLES = 16_000_000
_MOST_BYTES = 600e6
_PLAN = """
capture = {{ sample_rate = 8192, samples = {samples}, repeats = 1 }}
[[point]]
frequency = 53
L1.voltage = {{ fundamental = 230 }}
L1.current = {{ fundamental = 5, phase = -60 }}
"""


def _run(out: Path, samples: int) -> None:
    plan, bench = out.with_suffix(".plan.toml"), out.with_suffix(".bench.toml")
    plan.write_text(_PLAN.format(samples=samples), encoding="utf-8")
    tables = tomlkit.parse(example("bench-simulated.toml").read_text(encoding="utf-8")).unwrap()
    for board, meter in enumerate(tables["meter"], 1):
        meter |= {"resource": f"GPIB{board}::22::INSTR", "streaming": True}
    bench.write_text(tomlkit.dumps(tables), encoding="utf-8")
    started = time.process_time()
    (point,) = hil.run(plan, bench, out, seed=1).points
    out.with_suffix(".seconds").write_text(str(time.process_time() - started))
    if point.status != "measured":
        raise RuntimeError(point.reason)


def figures(folder: Path) -> Iterator[Figure]:
    seconds, peaks = [], []
    for samples in (SAMPLES // 10, SAMPLES):
        out = folder / f"run-{samples}"
        warm_up = partial(_run, folder / f"warm-{samples}", 50_000)
        peaks.append(peak_memory(warm_up, partial(_run, out, samples)).peak)
        seconds.append(float(out.with_suffix(".seconds").read_text()))
    short, long = seconds
    detail = f"{duration(long)}; {duration(short)} of processor time"
    yield Figure("16 / 1.6 million samples: time", long / short, detail, at_most=12)
    detail = f"{peaks[1] / 1e6:.0f} MB; {peaks[0] / 1e6:.0f} MB for a tenth"
    yield Figure("16 million samples: memory / 600 MB", peaks[1] / _MOST_BYTES, detail, at_most=1)
