"""A bench's table for one instrument, whose further keys and defaults come from its sheet."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    create_model,
    model_validator,
)

from hil._errors import InputError
from hil.config._fields import Model, Name, Number, Stated, Switch
from instruments import sheets

S = TypeVar("S", bound=sheets.Sheet)

# What a table of format 1 means if it names no model.
USUAL_SOURCE, USUAL_CLOCK, USUAL_DIGITIZER = "6105A", "33500B", "3458A"
_STORED = {"stored": True}

_TYPES = {bool: Switch, int: Annotated[int, Field(strict=True)], float: Number, str: Name}


class Mismatch(NamedTuple):
    """Where, inside an instrument's table, it asks what the sheet does not offer."""

    place: tuple[str | int, ...]
    cause: str


def as_stored(table: type[Model]) -> WrapValidator:
    """For a plan or bench that a run stored, which opens even where its models are absent."""
    return WrapValidator(lambda data, _: table.model_validate(data, context=_STORED))


def _offered(names: Callable[[sheets.DigitizerSheet], Collection[str]]) -> AfterValidator:
    """A plan names no bench, so any installed digitizer's word will do."""

    def check(name: str, info: ValidationInfo) -> str:
        # The usual meter first, since looking for plug-ins takes a while.
        if info.context == _STORED or name in names(sheets.digitizer(USUAL_DIGITIZER)):
            return name
        known = [each for sheet in sheets.digitizers().values() for each in names(sheet)]
        if name not in known:
            raise ValueError(
                f"must be {' or '.join(map(repr, dict.fromkeys(known)))} (it is {name!r})"
            )
        return name

    return AfterValidator(check)


FunctionName = Annotated[Name, _offered(lambda sheet: sheet.functions)]
FormatName = Annotated[Name, _offered(lambda sheet: sheet.formats)]


def installed(find: Callable[[str], S], model: str) -> S:
    try:
        return find(model)
    except sheets.SettingsError as error:
        raise InputError(f"{error}. Install the package that adds this model") from None


def stated(figures: Mapping[str, sheets.Figure]) -> dict[str, Stated]:
    return {key: Stated(value=figure.value, u=figure.u) for key, figure in figures.items()}


class Instrument(Model):
    """The model's options are keys of the table like any other, and attributes too."""

    model_config = ConfigDict(extra="allow")

    model: Name

    @staticmethod
    def _find_sheet(model: str) -> Any:
        """The look-up of this table's role."""
        raise NotImplementedError

    @property
    def options(self) -> dict[str, Any]:
        """Every option of the model's sheet, with its value on this bench."""
        return dict(self.model_extra or {})

    def defaults(self) -> dict[str, Any]:
        sheet = installed(self._find_sheet, self.model)
        return super().defaults() | self._sheet_defaults(sheet)

    def unpublished(self) -> list[str]:
        """The keys left at a figure which the maker does not vouch for."""
        figures = installed(self._find_sheet, self.model).figures
        return [
            key
            for key, default in stated(figures).items()
            if not figures[key].published and getattr(self, key) == default
        ]

    @classmethod
    def keys_for(cls, table: Mapping[str, Any]) -> list[str]:
        """The keys that this table may have, given the model that it names."""
        return [*cls.model_fields, *(option.key for option in cls._sheet_for(table).options)]

    @classmethod
    def _sheet_for(cls, table: Mapping[str, Any]) -> Any:
        return cls._find_sheet(str(table.get("model", cls.model_fields["model"].default)))

    @classmethod
    def _sheet_defaults(cls, sheet: Any) -> dict[str, Any]:
        return stated(sheet.figures) | dict(sheet.with_defaults({}))

    @classmethod
    def _completed(cls, table: dict[str, Any], sheet: Any) -> dict[str, Any]:
        return cls._sheet_defaults(sheet) | table

    def _check_against(self, sheet: Any) -> Iterator[Mismatch]:
        return iter(())

    @model_validator(mode="wrap")
    @classmethod
    def _by_its_sheet(
        cls, table: Any, build: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        if not isinstance(table, dict):
            return build(table)
        try:
            sheet = cls._sheet_for(table)
        except sheets.SettingsError as error:
            if info.context == _STORED:
                return build(table)
            raise _refusal([_problem(Mismatch(("model",), str(error)), table)]) from None
        complete = cls._completed(table, sheet)
        options = {key: complete.pop(key) for key in list(complete) if key not in cls.model_fields}
        problems: list[Any] = []
        try:
            complete |= _options_table(sheet).model_validate(options).model_dump()
        except ValidationError as error:
            problems += error.errors()
        try:
            entry = build(complete)
        except ValidationError as error:
            raise _refusal(error.errors() + problems) from None
        problems += [_problem(mismatch, table) for mismatch in entry._check_against(sheet)]
        if problems:
            raise _refusal(problems)
        entry.model_fields_set.intersection_update(table)
        return entry


@cache
def _options_table(sheet: sheets.Sheet) -> type[Model]:
    fields: dict[str, Any] = {option.key: (_annotation(option), ...) for option in sheet.options}
    return create_model("Options", __base__=Model, **fields)


def _annotation(option: sheets.Option) -> Any:
    kind: Any = _TYPES[option.type]
    if option.choices:
        kind = Literal[tuple(each for each in option.choices if each is not None)]
    elif option.limits:
        kind = Annotated[kind, Field(ge=option.limits[0], le=option.limits[1])]
    return kind | None if option.default is None else kind


def _problem(mismatch: Mismatch, table: dict[str, Any]) -> dict[str, Any]:
    error = ValueError(mismatch.cause)
    return {"type": "value_error", "loc": mismatch.place, "input": table, "ctx": {"error": error}}


def _refusal(problems: list[Any]) -> ValidationError:
    """Raised inside a validator, this keeps each problem's place."""
    return ValidationError.from_exception_data("instrument", problems)
