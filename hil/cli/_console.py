"""Terminal output: results on standard output, progress and warnings on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from hil._encoding import printable
from hil._errors import spell_arguments
from hil.cli._flags import FLAGS

_PIPE_WIDTH = 160


class _Results:
    """Standard output. While a bar is shown, a stand-in for it puts text above the bar, but a
    console that is given the stand-in itself writes past it, onto the bar's line."""

    def write(self, text: str) -> int:
        return sys.stdout.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(getattr(sys.stdout, "rich_proxied_file", sys.stdout), name)


def console() -> Console:
    """A console for results, which prints users' text as it is, never as markup."""
    stream: Any = _Results()
    width = None if stream.isatty() else _PIPE_WIDTH
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def warn(text: str) -> None:
    note(f"warning: {text}")


def remark(place: str, text: str) -> str:
    """A warning or a note about a file, fit for the terminal and with flags for its arguments."""
    return printable(f"{place}: {spell_arguments(text, FLAGS)}")


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Show a bar on a terminal. Yields a function of (done, total) that moves it."""
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
    )
    with Progress(
        *columns,
        # What is printed under way passes through this console, which must not break its lines.
        console=Console(stderr=True, highlight=False, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
