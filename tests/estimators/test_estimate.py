"""The front of the package: the registry, and what estimate() adds to a method."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import estimators
from estimators import Estimate, EstimationError, Harmonic, Method, _registry, estimate, methods
from estimators._jit import jit

X = np.cos(0.3 * np.arange(200))


@pytest.fixture
def register(monkeypatch):
    def add(function, kind="single-phase"):
        monkeypatch.setitem(_registry._METHODS, "new", Method("new", "New", "", kind=kind))
        monkeypatch.setattr(_registry, "_load", lambda target: function)

    return add


def test_importing_is_light():
    code = "import sys, estimators.signals, estimators.bounds; print(*sys.modules)"
    root = Path(estimators.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).split()
    assert "estimators" in loaded
    assert not {"numba", "scipy"} & set(loaded)


def test_every_public_name_exists():
    assert all(callable(getattr(estimators, name)) for name in estimators.__all__)
    assert not hasattr(estimators, "nothing")


def test_the_manual_lists_every_method_and_option():
    manual = (Path(__file__).parents[2] / "docs/reference/estimators.md").read_text(
        encoding="utf-8"
    )
    for method in methods().values():
        row = next(line for line in manual.splitlines() if line.startswith(f"| `{method.name}` |"))
        assert all(f"`{option.name}`" in row for option in method.options)


def test_an_unknown_method_gets_a_suggestion():
    with pytest.raises(EstimationError, match=r"'two_stage' \(did you mean 'two-stage'"):
        estimate(X, 1, "two_stage")
    with pytest.raises(ValueError, match="unknown method"):
        estimate(X, 1, ["4psf"])


def test_none_is_the_default_of_an_option():
    assert estimate(X, 1, "3psf", frequency=None) == estimate(X, 1, "3psf")


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (X + 0j, "complex"),
        (np.ma.masked_greater(X, 0.9), "masked"),
        ([[1.0, 2.0], [1.0]], "regular shape"),
        (X * 1e200, "scale them"),
        (X * 1e-200, "scale them"),
        (1 + X * 2e-16, "constant"),
    ],
)
def test_refusals(samples, cause):
    with pytest.raises(EstimationError, match=cause):
        estimate(samples, 1, "4psf")


def test_a_method_sees_the_record_itself_but_cannot_change_it(register):
    seen = []
    register(lambda x, rate: seen.append(x) or Estimate(1, 1, 0))
    estimate(X, 1, "new")
    assert np.shares_memory(seen[0], X)
    assert not seen[0].flags.writeable


@pytest.mark.parametrize(("phase", "wrapped"), [(-math.pi, math.pi), (7, 7 - math.tau), (-1, -1)])
def test_phases_are_wrapped(register, phase, wrapped):
    register(lambda x, rate: Estimate(1, 1, phase, harmonics=(Harmonic(1, 1, phase),)))
    result = estimate(X, 1, "new")
    assert result.phase == result.harmonics[0].phase == pytest.approx(wrapped)


@pytest.mark.parametrize("name", ["frequency", "amplitude", "phase", "u_frequency", "offset"])
def test_nan_never_escapes(register, name):
    fields = {"frequency": 1, "amplitude": 1, "phase": 0, name: math.nan}
    register(lambda x, rate: Estimate(**fields))
    with pytest.raises(EstimationError, match="no finite"):
        estimate(X, 1, "new")


def test_failing_to_converge_is_never_silent(register):
    register(lambda x, rate: Estimate(1, 1, 0, converged=False))
    assert "did not converge" in estimate(X, 1, "new").warnings[0]


def test_three_phase_input(register):
    register(lambda x, rate: Estimate(x.ndim, 1, 0), "three-phase")
    rows = np.array([X, X, X])
    assert estimate(rows, 1, "new").frequency == 2
    assert estimate(1j * X, 1, "new").frequency == 1
    for wrong in (X, rows.T, rows + 0j):
        with pytest.raises(EstimationError, match=r"shape \(3, N\)"):
            estimate(wrong, 1, "new")
    rows[1, 7] = math.nan
    with pytest.raises(EstimationError, match="NaN at index 7 of phase 2"):
        estimate(rows, 1, "new")


def test_compiling_works_with_nowhere_to_cache():
    # A function with no source file has no cache folder, like one in a locked-down installation.
    assert jit()(eval("lambda a: a + 1"))(2) == 3
