import os
from pathlib import Path

# The tests run in parallel processes, where BLAS threads only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from hil.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

RECORDINGS = Path(__file__).resolve().parents[2] / "shared" / "recordings"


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
