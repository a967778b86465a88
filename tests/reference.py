"""Writes docs/reference/python.md from the docstrings: `python -m tests.reference`."""

import inspect
import re
from dataclasses import is_dataclass
from functools import cached_property
from pathlib import Path

from pydantic import BaseModel

from tests.test_public import public_modules

PAGE = Path(__file__).parents[1] / "docs/reference/python.md"
PACKAGES = ("hil", "estimators", "instruments")
HEAD = """# Python reference

Every public function and class. [Scripting](../use/scripting.md) shows how they fit together.
This page is made from the docstrings by `python -m tests.reference`, so edit those. Its examples
run in the tests, after `import hil, estimators, instruments`, `from estimators import *` and
`import numpy as np`.
"""
_MEMBERS = (property, cached_property, classmethod, staticmethod)


def public_objects():
    """Each function and class once, under the shortest name that it has."""
    seen = set()
    for module in (each for package in PACKAGES for each in public_modules(package)):
        for name in sorted(module.__all__, key=str.lower):
            value = getattr(module, name)
            if (inspect.isclass(value) or inspect.isroutine(value)) and value not in seen:
                seen.add(value)
                yield module, name, value


def docstring(value):
    """Its own: neither a base class's, nor the one that `dataclass` makes up."""
    text = vars(value).get("__doc__") if inspect.isclass(value) else value.__doc__
    if not text or (is_dataclass(value) and text.startswith(f"{value.__name__}(")):
        return ""
    return inspect.cleandoc(text)


def _default(value):
    # Only what every version of Python and of the libraries prints alike.
    return repr(value) if type(value) in (type(None), bool, int, float, str) else "…"


def _call(name, value):
    if inspect.isclass(value):
        if issubclass(value, BaseModel):
            return f"{name}({', '.join(value.model_fields)})"
        is_ours = getattr(value.__init__, "__module__", None) == value.__module__
        if not is_ours or getattr(value, "_is_protocol", False):
            return name
        value = value.__init__
    words = []
    for each in inspect.signature(value).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        default = "" if each.default is each.empty else f"={_default(each.default)}"
        if each.name != "self":
            words.append(f"{stars}{each.name}{default}")
    return f"{name}({', '.join(words)})"


def _markdown(text):
    paragraphs = text.split("\n\n")
    return [f"```pycon\n{p}\n```" if p.startswith(">>>") else _plain(p) for p in paragraphs]


def _plain(paragraph):
    """One line, so that nothing in it reads as a list or a block of code."""
    parts = " ".join(paragraph.split()).split("`")
    parts[::2] = [re.sub(r"([*<\[])", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


def _members(kind):
    lines = []
    for name, member in vars(kind).items():
        is_method = inspect.isfunction(member) or isinstance(member, _MEMBERS)
        if is_method and not name.startswith(("_", "model_")) and member.__doc__:
            found = getattr(kind, name)
            is_called = callable(found) and not isinstance(member, cached_property)
            paragraphs = docstring(found).split("\n\n")
            prose = " ".join(_plain(each) for each in paragraphs if not each.startswith(">>>"))
            lines.append(f"- `{_call(name, found) if is_called else name}`: {prose}")
    return ["\n".join(lines)] if lines else []


def render():
    blocks, last = [HEAD.strip()], None
    for module, name, value in public_objects():
        if module is not last:
            blocks += [f"## {module.__name__}", _plain(docstring(module).split("\n\n")[0])]
            last = module
        blocks.append(f"### {module.__name__}.{name}")
        if (call := _call(name, value)) != name:
            blocks.append(f"`{call}`")
        if inspect.isclass(value) and issubclass(value, BaseException):
            blocks.append(f"A kind of {' and '.join(f'`{b.__name__}`' for b in value.__bases__)}.")
        blocks += _markdown(docstring(value))
        if inspect.isclass(value):
            blocks += _members(value)
    return "\n\n".join(filter(None, blocks)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")
