"""The coverage study on a bench file or a plan of the user's own."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from hil._errors import InputError
from hil.config import Bench, Plan, example, load_bench, load_plan
from hil.studies._coverage import coverage
from hil.studies._registry import Study
from hil.studies._report import Report
from hil.studies._runner import Runner


def on_files(study: Study, bench_file: Path | None, plan_file: Path | None) -> Study:
    """The example stands in for the one that is not given. No real instrument is ever reached."""
    if study.run is not coverage:
        raise InputError(f"study {study.name} takes no bench or plan: only coverage does")
    bench = load_bench(bench_file or example("bench-simulated.toml"))
    plan = load_plan(plan_file or example("plan.toml"))
    if bench.selfcal and bench.simulation.seed is None:
        raise InputError(
            f"{bench_file}: [selfcal] holds what real instruments measured of themselves, which "
            "is not true of simulated ones. Give the file without that table"
        )
    bench = bench.model_copy(update={"visa": "simulated", "interface": None})
    inputs = {
        name: each.model_dump(mode="json", exclude_defaults=True)
        for name, each in (("bench", bench), ("plan", plan))
    }
    return replace(study, run=partial(_run, bench, plan), inputs=inputs)


def _run(bench: Bench, plan: Plan, runner: Runner) -> Report:
    report = coverage(runner, bench, plan)
    if bench.simulation.seed is None:
        return report
    pinned = "The bench file pins its seed: all trials share their hidden errors, as one bench."
    return replace(report, notes=[*report.notes, pinned])
