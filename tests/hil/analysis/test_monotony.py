"""A poorer certificate never gives a better result."""

import copy
from datetime import date
from functools import cache, reduce
from operator import getitem

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from .synthetic import capture, make_point, measure, silent_bench_data, stated, wave

POINTS = [
    make_point(L1={"voltage": wave(230, (5, 10, 20)), "current": wave(4, (5, 40, 0), phase=-60)}),
    make_point(50, L1={"voltage": 230, "current": 4}),
]


def bench():
    data = silent_bench_data()
    voltage, current = data["meter"]
    row = {"gain_error": stated(0, 5e-6), "phase": stated(0, 3e-4)}
    del current["range"][0]["pole"]
    current["range"][0]["response"] = [row | {"frequency": f} for f in (10, 53, 200, 1000)]
    current["leakage_capacitance"] = stated(0, 1e-11)
    voltage["range"][0] |= {"dielectric_loss": stated(0, 3e-8), "drift": stated(0, 4e-6)}
    voltage["aperture_gain"] = [
        {"aperture": t, "gain_error": stated(0, 2e-6)} for t in (3e-5, 2e-4)
    ]
    data["shunt"][0] |= {
        "certificate": {"date": date(2025, 3, 1)},
        "history": [{"date": date(year, 3, 1)} | stated(0.100012, 1e-6) for year in (2021, 2024)],
        "temperature_coefficient": stated(2e-6, 1e-6),
        "power_coefficient": stated(3e-6, 2e-6),
    }
    return data


def inputs(data, place=()):
    if isinstance(data, dict) and "u" in data:
        yield place
    elif isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from inputs(data[key], (*place, key))


def raised(data, place, factor):
    data = copy.deepcopy(data)
    table = reduce(getitem, place[:-1], data)
    table[place[-1]] = table[place[-1]] | {"u": table[place[-1]]["u"] * factor}
    return data


@cache
def record(index):
    rng = np.random.default_rng(index)
    return capture(POINTS[index], bench(), rate=2048, size=256, noise=2e-6, rng=rng)


PLACES = list(inputs(bench()))


@pytest.mark.parametrize("index", [0, 1])
@settings(max_examples=1, phases=[Phase.generate])
@given(st.randoms(use_true_random=True), st.floats(1.2, 10))
def test_raising_any_inputs_uncertainty_never_lowers_a_results(index, rng, factor):
    def results(data):
        return measure(POINTS[index], data, record(index), harmonics=5)

    data = bench()
    for place in PLACES:
        data = raised(data, place, 10 ** rng.uniform(-1, 1))
    before = results(data)
    for place in PLACES:
        for name, after in results(raised(data, place, factor)).items():
            least = before[name].expanded_uncertainty * (1 - 1e-4)
            assert after.expanded_uncertainty >= least, (place, name)
