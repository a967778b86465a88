"""Turns pydantic's findings into sentences that name the place and the cause."""

import difflib
import typing
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from hil._errors import InputError
from hil.config._fields import Place, Refusal, Stated
from hil.config._instrument import Instrument

_MOST_SHOWN = 12
_WORDING = {
    "float_type": "must be a number, with no quotes or unit",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "tuple_type": "must be a list (a repeated table needs double brackets, as in [[point]])",
    "model_type": "must be a table of keys",
    "dict_type": "must be a table of keys",
    "string_pattern_mismatch": "has the wrong form",
}


M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], data: Any, origin: str) -> M:
    """Build a model from plain data, or raise an InputError with a line for each problem."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = _describe(error, model, data)
        raise InputError("\n".join(f"{origin}: {line}" for line in problems)) from None


def find_problems(model: type[BaseModel], data: Any) -> list[tuple[Place, str]]:
    """For a form: the keys and indices that lead to each problem, and its cause."""
    try:
        model.model_validate(data)
    except ValidationError as error:
        problems = error.errors()
        return [
            ((*problem["loc"], *inside), _cause_in_form(problem))
            for problem in problems
            if not _follows_from_another(problem, problems)
            for inside in _places_inside(problem)
        ]
    return []


def _places_inside(problem: Mapping[str, Any]) -> Sequence[Place]:
    error = problem.get("ctx", {}).get("error")
    return error.places if isinstance(error, Refusal) and error.places else [()]


def _cause_in_form(problem: Mapping[str, Any]) -> str:
    """A form shows the value itself, perhaps in another unit."""
    if problem["type"] == "missing" or problem["input"] is None:
        return "is needed"
    context = problem.get("ctx", {})
    if isinstance(context.get("error"), Refusal):
        return str(context["error"].in_form)
    if context.get("ge") == 0:
        return "must not be negative"
    return _cause({**problem, "input": {}})


def _describe(error: ValidationError, model: type[BaseModel], data: Any) -> list[str]:
    """One line for each problem in `data`, which failed to validate as `model`."""
    problems = error.errors()
    lines = []
    explained = set()
    for problem in sorted(problems, key=lambda each: each["type"] != "extra_forbidden"):
        *table, key = problem["loc"] or ("",)
        if problem["type"] == "extra_forbidden":
            keys = _keys_at(model, table, data)
            meant = _nearest(str(key), keys)
            explained.add((*table, meant))
            hint = f"did you mean {meant!r}?" if meant else f"the keys are {', '.join(keys)}"
            lines.append(_at(table, data, f"unknown key {key!r}; {hint}"))
        elif problem["type"] == "missing":
            if problem["loc"] not in explained:
                lines.append(_at(table, data, f"the key {key!r} is missing"))
        elif not _follows_from_another(problem, problems):
            lines.append(_at(list(problem["loc"]), data, _cause(problem)))
    if len(lines) > _MOST_SHOWN:
        lines[_MOST_SHOWN:] = [f"and {len(lines) - _MOST_SHOWN} more problems"]
    return lines


def _follows_from_another(problem: Mapping[str, Any], problems: list[Any]) -> bool:
    """A list whose items are refused is also reported as too short."""
    place = problem["loc"]
    return problem["type"] == "too_short" and any(
        other["loc"][:-1][: len(place)] == place for other in problems
    )


def _nearest(key: str, keys: list[str]) -> str | None:
    by_lower = {each.lower(): each for each in keys}
    close = difflib.get_close_matches(key.lower(), by_lower, n=1)
    return by_lower[close[0]] if close else None


def _cause(problem: Mapping[str, Any]) -> str:
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if problem["type"] == "too_long":
        return f"has more than {problem['ctx']['max_length']} entries"
    if problem["type"] == "too_short":
        return "must not be empty"
    cause = _WORDING.get(problem["type"]) or problem["msg"].replace("Input should", "must")
    given = problem["input"]
    return cause if isinstance(given, dict | list) else f"{cause} (it is {repr(given)[:60]})"


def _at(path: list[Any], data: Any, cause: str) -> str:
    """Prefix a cause with its place, such as `point 2 ("230 V"), L1.voltage`."""
    place, joint = "", ""
    for step in path:
        data = _inside(data, step)
        if isinstance(step, int):
            name = data.get("name") if isinstance(data, dict) else None
            place += f" {step + 1}" + (f' ("{name[:80]}")' if isinstance(name, str) else "")
            joint = ", "
        else:
            place += f"{joint}{step}"
            joint = "."
    return f"{place}: {cause}" if place else cause


def _keys_at(model: type[BaseModel], path: list[Any], data: Any) -> list[str]:
    for step in path:
        data = _inside(data, step)
        if step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    if issubclass(model, Instrument):
        return model.keys_for(data or {})
    return [*model.model_fields, *(("expanded", "k") if model is Stated else ())]


def _inside(data: Any, step: str | int) -> Any:
    try:
        return data[step]
    except (LookupError, TypeError):
        return None


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if typing.get_origin(annotation) is None:
        is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
        return annotation if is_model else None
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)
