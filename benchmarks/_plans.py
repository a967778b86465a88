"""Runs on the simulated bench, for the groups that need one."""

from pathlib import Path

from hil.config import example, load_bench, load_plan
from hil.runs import check_plan, run_plan

_POINT = """
[[point]]
frequency = 53
L1.voltage = {{ fundamental = {volts}, harmonics = [{{ order = 5, percent = 10 }}] }}
L1.current = {{ fundamental = 5, phase = -60 }}
"""


def simulate(out: Path, points: int, rate: int = 10_000) -> None:
    """Run a plan of two-channel points, each one capture of 1 s, through to its certificate."""
    plan = out.with_suffix(".toml")
    capture = f"[capture]\nsample_rate = {rate}\nsamples = {rate}\nrepeats = 1\n"
    listed = "".join(_POINT.format(volts=200 + n / 10) for n in range(points))
    plan.write_text(capture + listed, encoding="utf-8")
    checked = check_plan(load_plan(plan), load_bench(example("bench-simulated.toml")))
    for point in run_plan(checked, out, seed=1).points:
        if point.status != "measured":
            raise RuntimeError(point.reason)
