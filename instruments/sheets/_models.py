"""Finds models by name: our own, and those that other packages offer."""

import sys
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, TypeVar

from .._errors import SettingsError
from ._clock import ClockSheet
from ._common import Sheet
from ._counter import CounterSheet
from ._digitizer import DigitizerSheet
from ._meter_profile import MeterProfile
from ._source import SourceSheet

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

S = TypeVar("S", bound=Sheet)

_ENTRY_POINTS = "hil.instruments"
_OUR_PACKAGES = (
    "_fluke6105a",
    "_fluke55xx",
    "_by_hand",
    "_hp3458a",
    "_fluke8588a",
    "_keysight34465a",
    "_keysight33500b",
    "_keysight53200",
    "_modbus",
    "_yokogawa_wt",
)


@dataclass(frozen=True)
class Model:
    """One model of instrument. An entry point of the group "hil.instruments" gives one of these.

    `driver` and `simulated` are written "module:name", and are loaded only when they are needed.
    The driver is called with a `Link`, then `arguments` and the sheet's options as keywords. The
    simulated device is called with its wiring from `instruments.sim.devices`, and the options.
    """

    sheet: Sheet
    driver: str
    simulated: str
    arguments: Mapping[str, Any] = field(default_factory=dict)

    def load_driver(self) -> Callable[..., Any]:
        return self._load(self.driver, "driver")

    def load_simulated(self) -> Callable[..., Any]:
        return self._load(self.simulated, "simulated device")

    def _load(self, target: str, what: str) -> Callable[..., Any]:
        try:
            loaded: Callable[..., Any] = resolve_name(target)
        except (ImportError, AttributeError, ValueError) as error:
            raise SettingsError(
                f"the {what} of the {self.sheet.model} cannot be loaded from {target!r}: {error}"
            ) from error
        return loaded


@cache
def _ours() -> dict[str, Model]:
    lists = (resolve_name(f"instruments.{package}:MODELS") for package in _OUR_PACKAGES)
    return {model.sheet.model: model for models in lists for model in models}


@cache
def _offered(search_path: tuple[str, ...]) -> dict[str, "EntryPoint"]:
    """Reading every installed package is slow, so it is done again only for another path."""
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=_ENTRY_POINTS)}


def _loaded(point: "EntryPoint") -> Model:
    origin = f"the plug-in for model {point.name!r} ({point.value})"
    try:
        model = point.load()
    except Exception as error:  # another package's code may raise anything
        raise SettingsError(f"{origin} cannot be loaded: {error}", "model") from error
    if not (isinstance(model, Model) and model.sheet.model == point.name):
        raise SettingsError(f"{origin} is not an instruments.Model of that name", "model")
    return model


def find_model(name: str, *roles: type[Sheet]) -> Model:
    """The model of this name, in one of these roles. No plug-in replaces one of our own."""
    model = _ours().get(name)
    if model is None and (point := _offered(tuple(sys.path)).get(name)):
        model = _loaded(point)
    if model is None or not isinstance(model.sheet, roles):
        known = ", ".join(each for role in roles for each in all_sheets(role))
        raise SettingsError(f"unknown {roles[0].role} model {name!r}; known: {known}", "model")
    return model


def find_sheet(name: str, role: type[S]) -> S:
    sheet = find_model(name, role).sheet
    assert isinstance(sheet, role)
    return sheet


def all_sheets(role: type[S]) -> dict[str, S]:
    """A plug-in that is broken is left out with a warning, so that the others stay usable."""
    models = dict(_ours())
    for name, point in sorted(_offered(tuple(sys.path)).items()):
        try:
            if name in models:
                raise SettingsError(f"the plug-in {point.value} is ignored: {name!r} is built in")
            models[name] = _loaded(point)
        except SettingsError as error:
            warnings.warn(str(error), stacklevel=1)
    return {name: each.sheet for name, each in models.items() if isinstance(each.sheet, role)}


def digitizer(model: str) -> DigitizerSheet:
    """The sheet of this digitizer, or SettingsError."""
    return find_sheet(model, DigitizerSheet)


def source(model: str) -> SourceSheet:
    """The sheet of this calibrator or other source, or SettingsError."""
    return find_sheet(model, SourceSheet)  # type: ignore[type-abstract]


def clock(model: str) -> ClockSheet:
    """The sheet of this sample clock, or SettingsError."""
    return find_sheet(model, ClockSheet)


def counter(model: str) -> CounterSheet:
    """The sheet of this pulse counter, or SettingsError."""
    return find_sheet(model, CounterSheet)


def meter_profile(model: str) -> MeterProfile:
    """The sheet of this meter under test, or SettingsError."""
    return find_sheet(model, MeterProfile)


def digitizers() -> dict[str, DigitizerSheet]:
    """Every installed digitizer's sheet, by model name, our own first."""
    return all_sheets(DigitizerSheet)


def sources() -> dict[str, SourceSheet]:
    """Every installed source's sheet, by model name, our own first."""
    return all_sheets(SourceSheet)  # type: ignore[type-abstract]


def clocks() -> dict[str, ClockSheet]:
    """Every installed sample clock's sheet, by model name, our own first."""
    return all_sheets(ClockSheet)


def counters() -> dict[str, CounterSheet]:
    """Every installed pulse counter's sheet, by model name, our own first."""
    return all_sheets(CounterSheet)


def meter_profiles() -> dict[str, MeterProfile]:
    """Every installed meter under test's sheet, by model name, our own first."""
    return all_sheets(MeterProfile)
