import gc
import os
from pathlib import Path

# The tests run in parallel processes, where BLAS threads only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from hil.cli import main
from instruments.sim._hp3458a import Meter

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis would also try the literals of whichever modules a process has loaded. That makes the
# examples hang on the order of the tests, and it parses all the source to find them.
providers._get_local_constants = lambda: providers._local_constants

RECORDINGS = Path(__file__).resolve().parents[2] / "shared" / "recordings"


def pytest_configure(config):
    config.addinivalue_line("markers", "overloads: puts a high voltage on a low range on purpose")


def pytest_collection_finish():
    """Spare the collector from going through every module and test again and again."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


@pytest.fixture(autouse=True)
def no_meter_is_overloaded(request, monkeypatch):
    """No test may leave over 100 V peak on a simulated 3458A's low ranges, unless it is marked."""
    overloaded, count = [], Meter.count_overload

    def noted(meter):
        overloaded.append(meter.front.spec.name)
        count(meter)

    monkeypatch.setattr(Meter, "count_overload", noted)
    yield
    assert not overloaded or request.node.get_closest_marker("overloads"), overloaded


@pytest.fixture
def recordings():
    """The folder of real waveforms, which is kept outside the project."""
    if not RECORDINGS.is_dir():
        pytest.skip("the folder of real recordings is absent")
    return RECORDINGS


@pytest.fixture
def hil(capsys):
    """Run the command line in this process. Returns (exit status, output, error output)."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code or 0, *capsys.readouterr())

    return run
