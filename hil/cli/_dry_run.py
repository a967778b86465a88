"""What `hil run --dry-run` prints."""

from datetime import timedelta

from hil.acquisition import (
    Step,
    after_fitting,
    lead_moves,
    measuring_order,
    seconds_for,
    shunt_changes,
)
from hil.config import Bench
from hil.runs import CheckedPlan


def print_steps(checked: CheckedPlan) -> None:
    fitted: dict[str, str] = {}
    leads: dict[str, str] = {}
    total, changes = 0.0, 0
    for index in measuring_order(checked.steps):
        step = checked.steps[index]
        for meter, shunt in shunt_changes(fitted, step).items():
            print(f"With the output off, fit shunt {shunt!r} on {meter!r}.\n")
            changes += 1
        for move in lead_moves(leads, step):
            print(f"{move}\n")
        leads |= step.leads
        fitted = after_fitting(fitted, step)
        seconds = seconds_for(step, checked.bench)
        total += seconds
        print(f"Point {index + 1}: {step.point.name} (about {seconds:.0f} s)")
        print(*_settings(step, checked.bench), "", sep="\n")
    highest = max(step.highest_voltage for step in checked.steps)
    print(
        f"Points: {len(checked.steps)}. Shunts to fit: {changes}. Highest voltage: {highest:.4g} V."
    )
    print(
        f"Time on real instruments: about {timedelta(seconds=round(total))}, plus the operator's."
    )
    print("Nothing was connected or written.")


def _settings(step: Step, bench: Bench) -> list[str]:
    sheets = {meter.name: meter.sheet for meter in bench.meter}
    lines = [f"  {step.repeats} × {step.samples} samples at {step.sample_rate:.9g} S/s"]
    if step.settings > 1:
        lines[0] += f", at each of {step.settings} settings"
    if step.energy:
        lines.append(f"  Energy: {step.energy}")
    for setup in step.meters:
        text = f"  {setup.measures}: {setup.function} {setup.range:g} V"
        if sheets[setup.meter].function(setup.function).integrates:
            text += f", aperture {setup.aperture * 1e6:g} µs"
        lines.append(f"{text}, {setup.format}")
    return lines
