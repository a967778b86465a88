from contextlib import ExitStack

import pytest

import hil.runs._certify
import hil.runs._procedure
from tests.hil.rig import Rig


@pytest.fixture
def no_certificate(monkeypatch):
    """Skip the typesetting, which takes most of a short run's time."""
    monkeypatch.setattr(hil.runs._certify, "render_certificate", lambda *_: {})


@pytest.fixture
def simulators(monkeypatch):
    """The simulated benches that runs have built, so that a test can look at their terminals."""
    built, simulate = [], hil.runs._procedure.simulate

    def remember(*arguments):
        built.append(simulate(*arguments))
        return built[-1]

    monkeypatch.setattr(hil.runs._procedure, "simulate", remember)
    return built


@pytest.fixture(params=["direct", "vxi11"])
def rig(request, tmp_path, monkeypatch, no_certificate):
    with ExitStack() as cleanup:
        yield Rig(tmp_path, monkeypatch, cleanup, served=request.param == "vxi11")
