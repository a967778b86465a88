"""What results rest on besides the records and the bench file, and how that has changed."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import product
from math import sqrt

from estimators import Notice
from hil._errors import InputError
from hil.analysis._corrections import Chain
from hil.analysis._influences import MODEL_VERSION
from hil.config import Bench, ChannelKey, Point, Stated
from hil.storage import Basis, Manifest, Record

_NAMES_IN_FORMAT_1 = {
    "gain_error": "gain",
    "offset": "offset",
    "pole": "input pole",
    "zero": "input zero",
    "input_resistance": "input resistance",
    "input_capacitance": "input capacitance",
}


def basis_of(point: Point, records: Iterable[Record], bench: Bench) -> Basis:
    """The model's version, and the defaults with which it analyses these records of a point.

    A channel that the bench does not describe gives no result, so it uses no default.
    """
    basis = Basis(model_version=MODEL_VERSION)
    for record in records:
        for channel in filter(None, map(record.channel, point.channels())):
            with suppress(InputError):
                basis.add(Chain.of(channel, bench, record).defaults(point.frequency))
    return basis


def stored_basis(manifest: Manifest) -> Basis:
    """What a run's results rest on. It is empty if no point has been analysed."""
    if manifest.basis:
        return manifest.basis
    if manifest.format == 1:
        return basis_of_format_1(manifest.bench)
    return Basis(model_version=MODEL_VERSION)


def basis_changes(stored: Basis, present: Basis, *, whole: bool = True) -> list[Notice]:
    """Each difference in words, for the standards that both of them used.

    Unless `present` is of the `whole` run, a default that it lacks may be another point's.
    """
    changes = []
    before, now = stored.model_version, present.model_version
    if before != now:
        text = f"measurement model {now} in place of {before}"
        changes.append(Notice(text, code="model_changed", before=before, now=now))
    for owner, figures in present.defaults.items():
        earlier = stored.defaults.get(owner, figures)
        for name in figures | earlier if whole else figures:
            old, new = earlier.get(name), figures.get(name)
            # Another model has other influences, and its number says so once.
            if old != new and (before == now or (old and new)):
                text = f"default {name} of {owner}: {_worded(new)} in place of {_worded(old)}"
                fields = {"owner": owner, "influence": name, "before": old, "now": new}
                changes.append(Notice(text, code="default_changed", **fields))
    return changes


def _worded(figure: Stated | None) -> str:
    return f"{figure.value:.9g} (u = {figure.u:.6g})" if figure else "none"


def basis_of_format_1(bench: Bench) -> Basis:
    """What release 0.1.0 used on this bench, and did not store.

    These figures are history: they never follow the data sheet.
    """
    basis = Basis(model_version=1)
    for meter in bench.meter:
        for function, volts in product(("DCV", "DSDC"), (0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)):
            unused = set()
            for entry in meter.range:
                if (entry.function, entry.range) == (function, volts):
                    unused |= {key for key, value in entry if value}
            if "response" in unused:
                unused |= {"pole", "zero"}
            if ChannelKey.parse(meter.measures).signal == "voltage":
                unused |= {"input_resistance", "input_capacitance"}
            basis.defaults[f"{meter.name}, {function} {volts:g} V"] = {
                _NAMES_IN_FORMAT_1[key]: Stated(value=value, u=limit / sqrt(3))
                for key, (value, limit) in _limits_of_format_1(function, volts).items()
                if key not in unused
            }
    return basis


def _limits_of_format_1(function: str, volts: float) -> dict[str, tuple[float, float]]:
    """By key, each value and its rectangular limit."""
    if function == "DSDC":
        pole = 2e6 if volts in (0.01, 1000) else 12e6
        return {
            "gain_error": (0, 200e-6),
            "offset": (0, {0.01: 50e-6, 0.1: 90e-6}.get(volts, 8e-4 * volts)),
            "pole": (pole, 0.3 * pole),
            "input_resistance": (1e6, 1e4),
            "input_capacitance": (140e-12, 50e-12),
        }
    divided = volts >= 100
    pole = 36e3 if divided else 120e3
    limits = {
        "gain_error": (0, 50e-6),
        "offset": (0, 0.5e-3 if divided else 5e-6),
        "pole": (pole, 0.3 * pole),
        "input_resistance": (1e7, 1e5) if divided else (1e10, 0),
        "input_capacitance": (150e-12, 50e-12),
    }
    if volts == 0.1:
        limits["zero"] = (82e3, 0.3 * 82e3)
    return limits
