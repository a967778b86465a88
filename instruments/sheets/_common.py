"""What the sheets of all three roles have in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, Self

from .._errors import SettingsError


@dataclass(frozen=True)
class Figure:
    """A value and its standard uncertainty, which stand in for a calibration that a bench lacks.

    A figure that is not `published` is only typical. A simulated bench may use it, but a real one
    must state its own.
    """

    value: float
    u: float
    published: bool = True

    @classmethod
    def within(cls, value: float, limit: float, *, published: bool = True) -> Self:
        """From a limit of ± `limit`, taken as rectangular."""
        return cls(value, limit / math.sqrt(3), published)


@dataclass(frozen=True)
class Option:
    """A key of the bench file that only some models have.

    `choices` gives each allowed value its label, and includes None if the key may be left unset.
    `limits` bound a number, in `unit`. `evidence` tells how the instrument's behaviour is known.
    `keyword` is the driver's name for the option, where that is not `key`.
    """

    key: str
    type: type[bool] | type[int] | type[float] | type[str]
    default: Any
    label: str
    help: str = ""
    evidence: Literal["manual", "code", "recalled"] = "manual"
    choices: Mapping[Any, str] = field(default_factory=dict, hash=False)
    limits: tuple[float, float] | None = None
    unit: str = ""
    keyword: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Sheet:
    """`model` is the name in a bench file. `figures` are named as the bench file's keys are.

    `evidence` says in a sentence how the model's commands are known.
    """

    role: ClassVar[str]

    model: str
    maker: str
    options: tuple[Option, ...] = ()
    figures: Mapping[str, Figure] = field(default_factory=dict)
    evidence: str = ""

    @property
    def label(self) -> str:
        return f"{self.maker} {self.model}"

    def with_defaults(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """A value for every option. Raises SettingsError for one that the model lacks."""
        defaults = {option.key: option.default for option in self.options}
        for key in options:
            if key not in defaults:
                raise SettingsError(f"a {self.model} has no option {key!r}", key)
        return defaults | dict(options)
