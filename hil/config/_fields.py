"""Field types and the base model that plans and benches share."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

T = TypeVar("T")

ChannelName = Literal[
    "L1.voltage", "L1.current", "L2.voltage", "L2.current", "L3.voltage", "L3.current"
]


Place = tuple[str | int, ...]


class Refusal(ValueError):
    """A validator's complaint that a form shows otherwise than a file's reader does.

    `in_form` words it without the file's keys and units. `places` are the keys at fault, inside
    the table that is checked.
    """

    def __init__(self, text: str, in_form: str = "", places: Sequence[Place] = ()) -> None:
        super().__init__(text)
        self.in_form, self.places = in_form or text, places


def _printable(text: str) -> str:
    for character in text:
        unprintable = unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff"
        if unprintable and character not in "\n\t":
            raise ValueError(f"holds the control character U+{ord(character):04X}")
    return text.strip()


def _one_line(text: str) -> str:
    if not text or "\n" in text:
        raise Refusal("must be one line of text, and not empty", "" if text else "is needed")
    return text


def _country_code(text: str) -> str:
    if not re.fullmatch("[A-Z]{2}", text):
        raise ValueError(f"must be a country code of two capitals, such as KR, not {text!r}")
    return text


def flattened(table: Any) -> Any:
    """TOML reads the key L1.phase as a table L1 that holds phase."""
    if not isinstance(table, Mapping):
        return table
    flat = {}
    for key, value in table.items():
        nested = key in ("L1", "L2", "L3", "total") and isinstance(value, Mapping)
        for name, entry in value.items() if nested else [("", value)]:
            name = f"{key}.{name}" if nested else key
            if name in flat:
                raise ValueError(f"{name} is given twice")
            flat[name] = entry
    return flat


# Strict, so that `true` or "1.000" never passes for a number.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, Field(strict=True, ge=1)]
Switch = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(max_length=4000), AfterValidator(_printable)]
Name = Annotated[Text, Field(max_length=300), AfterValidator(_one_line)]
Country = Annotated[str, AfterValidator(_country_code)]
ByQuantity = Annotated[dict[Name, T], BeforeValidator(flattened)]


class Model(BaseModel):
    """An unchangeable table that refuses keys it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    def defaults(self) -> dict[str, Any]:
        """What each key is if a file leaves it out."""
        return {
            key: field.get_default(call_default_factory=True)
            for key, field in type(self).model_fields.items()
            if not field.is_required()
        }


class Stated(Model):
    """A value and its standard uncertainty.

    A file gives `u`, or `expanded` and `k` as they stand on a certificate.
    """

    value: Number
    u: NonNegative

    @model_validator(mode="before")
    @classmethod
    def _from_expanded(cls, data: Any) -> Any:
        if isinstance(data, int | float):
            raise ValueError(f"needs its uncertainty: write {{ value = {data}, u = ... }}")
        if not isinstance(data, dict) or "expanded" not in data:
            return data
        rest = dict(data)
        expanded, k = rest.pop("expanded"), rest.pop("k", None)
        if "u" in rest:
            raise ValueError("give either u or expanded, not both")
        if not all(type(number) in (int, float) for number in (expanded, k)) or not k >= 1:
            raise ValueError("expanded needs a number, and a coverage factor k of 1 or more")
        return rest | {"u": expanded / k}


def _above_zero(stated: Stated) -> Stated:
    if stated.value <= 0:
        raise ValueError(f"the value must be above 0, not {stated.value:g}")
    return stated


def _relative(stated: Stated) -> Stated:
    if abs(stated.value) >= 0.5 or stated.u >= 0.5:
        raise Refusal(
            "is a plain ratio, not ppm or percent: write 12 ppm as 12e-6",
            "must be below 500 000 ppm",
        )
    return stated


def _brief(stated: Stated) -> Stated:
    if abs(stated.value) > 1e-3 or stated.u > 1e-3:
        raise Refusal(
            "is in seconds, and at most 1 ms: write 40 ns as 40e-9", "must be at most 1 000 000 ns"
        )
    return stated


StatedPositive = Annotated[Stated, AfterValidator(_above_zero)]
StatedRatio = Annotated[Stated, AfterValidator(_relative)]
StatedTime = Annotated[Stated, AfterValidator(_brief)]


def refuse_repeats(values: list[Any], what: str, places: Sequence[Place] = ()) -> None:
    """`places` say where the last of the values stand, one for each."""
    seen = set()
    for value in values:
        if value in seen:
            placed = zip(places, values[len(values) - len(places) :], strict=True)
            at_fault = [place for place, each in placed if each == value]
            twice = f"{value!r} is given twice"
            raise Refusal(f"{what} {twice}", twice if at_fault else "", at_fault)
        seen.add(value)
