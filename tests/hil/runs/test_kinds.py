"""A kind of point that knows nothing of tones goes through a run by its two halves alone."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from hil import InputError
from hil.acquisition.kinds import STIMULI
from hil.analysis import PointKind
from hil.analysis._corrections import Chain
from hil.analysis._measurement import Group, Nominal, RecordFit
from hil.analysis.kinds import KINDS
from hil.config import Point, QuantityKey
from hil.runs import check_plan, run_plan
from tests.hil.benches import bench, plan, quantities

NAME = "L1.voltage_rms"
POINT = {"frequency": 64, "L1": {"voltage": 230}, "limits": {"voltage_rms": {"percent": 0.1}}}


@dataclass
class MeanSquare:
    volts: float
    chain: Chain
    point: Point
    freedom = 1000

    def variables(self):
        return self.chain.variables(np.array([self.point.frequency]))

    def noise_sources(self):
        return {"noise": 1}

    def evaluate(self, deviates=None, noise=None):
        gain = abs(self.chain.response(np.array([[self.point.frequency]]), deviates or {}))
        volts = self.volts if noise is None else self.volts + 0.01 * noise
        return [Group([QuantityKey.parse(NAME)], volts / gain)]

    def nominal(self):
        return Nominal({NAME: self.point.L1.voltage.fundamental})


class Plain(PointKind):
    def defined(self, point, highest_order):
        return [NAME]

    def check(self, point, bench, settings, sampling):
        return []

    def expected(self, point, bench, settings, sampling):
        return {NAME: point.L1.voltage.fundamental}

    def screen(self, point, record, bench):
        return None

    def fit_record(self, point, record, bench, settings):
        channel = record.channel("L1.voltage")
        model = MeanSquare(channel.volts.std(), Chain.of(channel, bench, record), point)
        return RecordFit(model, model)


class Swelling(type(STIMULI["steady"])):
    def highest_rms(self, waveform):
        return 1.2 * waveform.rms

    def truth(self, terminals, highest_order, point):
        return {NAME: (math.pi, "V")}


@pytest.fixture(autouse=True)
def new_kind(monkeypatch, no_certificate):
    monkeypatch.setattr(Point, "kind", "plain")
    monkeypatch.setitem(KINDS, "plain", Plain())
    monkeypatch.setitem(STIMULI, "plain", Swelling())


def test_it_gets_its_budget_verdict_and_truth(tmp_path):
    (result,) = run_plan(check_plan(plan(POINT), bench()), tmp_path / "run", seed=1).points
    assert (list(result.quantities), result.verdict) == ([NAME], "pass")
    budget = {line.source: line.standard_uncertainty for line in result.quantities[NAME].budget}
    assert budget["noise"] == pytest.approx(0.01 / math.sqrt(2), rel=1e-2)
    assert "voltage meter, DCV 1000 V: gain" in budget
    assert quantities(tmp_path / "run", "truth.json")[0][NAME]["value"] == math.pi


def test_limits_and_consent_go_by_its_highest_level():
    assert check_plan(plan(POINT), bench()).steps[0].highest_voltage == pytest.approx(276)
    with pytest.raises(InputError, match="276 V is above the bench's limit"):
        check_plan(plan(POINT), bench(limits={"voltage": 250}))
