"""Sources that are on no bus: any that a person sets, and none at all."""

from collections.abc import Mapping
from typing import Any

from .._errors import SettingsError
from .._source import CHANNELS, SourceSettings
from ..sheets import SourceSheet
from ..sheets._models import Model


class _Sheet(SourceSheet):
    @property
    def label(self) -> str:
        return "Any source, set by hand" if self.control == "hand" else "No source"

    def choose_ranges(
        self, settings: SourceSettings, options: Mapping[str, Any]
    ) -> dict[str, float]:
        """Its limits are unknown, and so are its ranges unless the point names them."""
        if not settings.channels:
            raise SettingsError("no channel is set")
        if unknown := settings.channels.keys() - set(CHANNELS):
            raise SettingsError(f"unknown channel {min(unknown)!r}; known: {', '.join(CHANNELS)}")
        return {name: each.range for name, each in settings.channels.items() if each.range}


_SHEETS = (
    _Sheet(
        model="manual",
        maker="",
        evidence="It is sent no commands: the operator sets it, and the meters verify",
        control="hand",
        phases=3,
        settling_time=5.0,
    ),
    _Sheet(
        model="none",
        maker="",
        evidence="There are no commands: the meters measure what is connected",
        control="none",
        phases=3,
        settling_time=0.0,
    ),
)
MODELS = tuple(
    Model(
        sheet,
        driver=f"{__name__}._driver:OffTheBus",
        simulated="instruments.sim._front_panel:build",
        arguments={"model": sheet.model},
    )
    for sheet in _SHEETS
)
