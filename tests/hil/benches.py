"""Benches and plans for tests, made by changing the bundled simulated bench."""

import copy
import json
import tomllib

import tomlkit

from hil.config import Bench, Plan, example, validate

EXACT = {"hidden_errors": False, "noise": False}
POWER = {
    "name": "power",
    "frequency": 53,
    "L1": {"voltage": 230, "current": {"fundamental": 5, "phase": -60}},
}


def bench_data(*, timer=False, phases=1, **changes):
    data = tomllib.loads(example("bench-simulated.toml").read_text(encoding="utf-8"))
    if timer:
        del data["clock"]
    if phases > 1:
        meters, shunts = data["meter"], data["shunt"]
        data["calibrator"]["phases"], data["meter"], data["shunt"] = phases, [], []
        for line in range(1, phases + 1):
            for offset, meter in enumerate(copy.deepcopy(meters)):
                meter["measures"] = meter["name"] = meter["measures"].replace("1", str(line))
                meter["resource"] = f"GPIB0::{20 + 2 * line + offset}::INSTR"
                data["meter"].append(meter)
            tie = {"meter": f"L{line}.current"}
            data["shunt"] += [s | tie | {"name": f"L{line} {s['name']}"} for s in shunts]
    return data | changes


def bench(**changes):
    return validate(Bench, bench_data(**changes), "bench")


def example_meter(family, place):
    """The table of the voltage meter (0) or the current meter (1) in bench-`family`.toml."""
    text = example(f"bench-{family}.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)["meter"][place]


def plan_data(*points, **capture):
    capture = {"sample_rate": 4096, "samples": 1024, "repeats": 2} | capture
    return {"capture": capture, "analysis": {"harmonics": 9}, "point": list(points or [POWER])}


def plan(*points, **capture):
    return validate(Plan, plan_data(*points, **capture), "plan")


def save(path, data):
    path.write_text(tomlkit.dumps(data), encoding="utf-8")
    return path


def quantities(folder, name="results.json"):
    return [point["quantities"] for point in json.loads((folder / name).read_bytes())["points"]]
