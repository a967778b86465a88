import textwrap
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hil._errors import InputError
from hil.cli._console import console, printable

if TYPE_CHECKING:
    from hil.commissioning import Finding

_MARGIN = 9


def command(
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The bench. Default: a simulated one.")
    ] = None,
    live: Annotated[
        bool,
        typer.Option(
            "--live", help="Also try the triggers, wiring and waveforms, at 5 V and up to 1 A."
        ),
    ] = False,
    acal: Annotated[bool, typer.Option("--acal", help="Run ACAL on the meters.")] = False,
    yes: Annotated[
        bool, typer.Option("--yes", help="Take it that the shunts for --live are fitted.")
    ] = False,
    write: Annotated[
        bool, typer.Option("--write", help="Enter what --live measures in the bench file.")
    ] = False,
) -> None:
    """Check a bench's instruments, and say what to do about each problem."""
    from hil.acquisition import stopping
    from hil.cli._terminal import TerminalOperator
    from hil.commissioning import check_bench, write_measured
    from hil.config import example, is_example, load_bench

    if write and not (live and bench and not is_example(bench)):
        raise InputError("--write needs --live, and --bench with a bench file of your own")
    loaded = load_bench(bench or example("bench-simulated.toml"))
    if loaded.simulated:
        print("SIMULATED bench: no real instrument is checked.")
    operator = TerminalOperator(yes)
    with stopping(operator.stop):
        findings = check_bench(loaded, operator, live=live, acal=acal, report=_show)
    if lines := [line for finding in findings for line in finding.lines]:
        print("\nMeasured, for the table [calibrator] of the bench file:", *lines, sep="\n    ")
        if write and bench:
            write_measured(findings, bench)
            print(printable(f"They are now in {bench}, so a second check will find them right."))
        elif bench:
            print("--write enters them there, and keeps your comments.")
    elif write:
        print("\nNothing was measured, so the bench file is as it was.")
    statuses = [finding.status for finding in findings]
    problems, warnings = statuses.count("problem"), statuses.count("warning")
    verdict = _counted(problems, "problem") if problems else "All is well"
    if warnings:
        verdict += f", with {_counted(warnings, 'warning')}"
    print(f"\n{verdict}.")
    if problems:
        raise typer.Exit(1)


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def _show(finding: "Finding") -> None:
    status = finding.status.upper() if finding.status == "problem" else finding.status
    with suppress(OSError):  # a closed console must not pass for an instrument's fault
        width = max(console().width - 1 - _MARGIN, _MARGIN)
        lines = [
            line
            for text in (f"{finding.subject}: {finding.text}", finding.advice)
            for line in textwrap.wrap(
                printable(text), width, break_long_words=False, break_on_hyphens=False
            )
        ]
        print(f"{status:{_MARGIN}}" + f"\n{'':{_MARGIN}}".join(lines), flush=True)
