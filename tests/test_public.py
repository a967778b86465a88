"""What a release offers to scripts stays. Add new lines to `stored/public.txt`; remove none."""

import importlib
import inspect
import pkgutil
from pathlib import Path

import typer

from hil.cli._app import _build

PROMISED = Path(__file__).parent / "stored" / "public.txt"


def public_modules(name):
    module = importlib.import_module(name)
    yield module
    for found in pkgutil.iter_modules(getattr(module, "__path__", [])):
        if not found.name.startswith("_"):
            yield from public_modules(f"{name}.{found.name}")


def names():
    for package in ("estimators", "instruments", "hil"):
        for module in public_modules(package):
            for name in module.__all__:
                value = getattr(module, name)
                arguments = inspect.signature(value).parameters if inspect.isfunction(value) else ()
                yield f"{module.__name__}.{name}", list(arguments)


def commands(command=None, name="hil"):
    command = command or typer.main.get_command(_build())
    yield (
        name,
        sorted(flag for p in command.params for flag in p.opts + p.secondary_opts if "-" in flag),
    )
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def test_all_that_was_promised_is_offered_and_no_more():
    offered = dict((*names(), *commands()))
    lines = (line.partition(":") for line in PROMISED.read_text(encoding="utf-8").splitlines())
    promised = {name: arguments.split() for name, _, arguments in lines}
    assert offered.keys() == promised.keys()
    for name, arguments in promised.items():
        if name.startswith("hil ") or name == "hil":
            assert set(arguments) <= set(offered[name]), name
        else:
            assert offered[name][: len(arguments)] == arguments, name
