"""The registry of commands, and the mapping from errors to exit statuses."""

import importlib
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from hil import HilError, InputWarning, __version__, describe_error
from hil.cli._code_pages import spell_out_what_streams_lack
from hil.cli._flags import FLAGS
from hil.cli._help import Command

# Command NAME is the function `command`, or the Typer group `app`, of the module `_NAME`.
COMMANDS = (
    "run",
    "gui",
    "resume",
    "replay",
    "amend",
    "verify",
    "history",
    "check",
    "selfcal",
    "analyze",
    "track",
    "quality",
    "export",
    "study",
    "init",
    "sim",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hil {__version__}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Sampling-based power calibration, from plan to certificate.

    Start with `hil run`, which calibrates a simulated bench and needs no instruments.
    """


def _build() -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name in COMMANDS:
        module = importlib.import_module(f"hil.cli._{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name, cls=Command)(module.command)
    return app


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show each warning about the user's input once, as a plain line."""
    usual, seen = warnings.showwarning, set[str]()

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if not isinstance(message, InputWarning):
            usual(message, *details, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            print(f"warning: {message}", file=sys.stderr, flush=True)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line and exit with its status."""
    # Our matrices are small. More threads gain nothing, and on a busy computer they spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    spell_out_what_streams_lack()
    try:
        with _plain_warnings():
            _build()(args=arguments, prog_name="hil")
    except Exception as error:
        if os.environ.get("HIL_TRACEBACK"):
            raise
        print(f"error: {describe_error(error, FLAGS)}", file=sys.stderr)
        if isinstance(error, HilError) and (run := error.fields.get("unfinished_run")):
            print(f'To go on: hil resume "{run}"', file=sys.stderr)
        sys.exit(error.exit_status if isinstance(error, HilError) else 1)
