"""Flicker and dip points drawn at random, for the coverage study."""

import math
from typing import Any

from numpy.random import Generator

_CHANGES = (1, 2, 7, 39, 110, 420, 1056, 1620, 3000, 4000)


def draw_disturbances(rng: Generator) -> list[dict[str, Any]]:
    """One point of each kind."""
    changes = int(rng.choice(_CHANGES))
    flicker = {
        "depth": math.exp(rng.uniform(math.log(0.2), math.log(8))),
        "changes_per_minute": changes,
        "shape": "sinusoidal" if changes > 100 and rng.random() < 0.5 else "rectangular",
    }
    dip = {
        "level": float(
            rng.choice([0, rng.uniform(5, 88), rng.uniform(112, 140)], p=[0.2, 0.5, 0.3])
        ),
        "cycles": float(rng.choice([1, 1.5, 2.5, 10, 30, 150])),
        "angle": 0.0 if rng.random() < 0.6 else rng.uniform(0, 360),
    }
    return [_point(rng, "flicker", flicker), _point(rng, "dip", dip)]


def _point(rng: Generator, kind: str, settings: dict[str, Any]) -> dict[str, Any]:
    voltage = {"fundamental": float(rng.choice([57.7, 120, 230, 400])), kind: settings}
    return {
        "name": kind,
        "frequency": float(rng.choice([42.5, 50, 50, 57.5, 60, 60])),
        "L1": {"voltage": voltage},
        "capture": {"repeats": int(rng.choice([1, 2], p=[0.8, 0.2]))},
    }
