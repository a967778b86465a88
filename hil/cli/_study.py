import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from hil.studies import Table


def command(
    name: Annotated[
        str | None,
        typer.Argument(help="A study, or a TOML file of your own signal. Without it, a list."),
    ] = None,
    trials: Annotated[int, typer.Option(metavar="N", min=1, help="Trials for each figure.")] = 1000,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, help="The same seed gives the same figures.")
    ] = 0,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes. Default: one a core.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder. Default: studies/NAME.")
    ] = None,
    method: Annotated[
        list[str] | None, typer.Option(metavar="M", help="Run only this method. May be repeated.")
    ] = None,
    bench: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For coverage: simulate this bench, not drawn ones."),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For coverage: take this plan, not drawn points."),
    ] = None,
) -> None:
    """Compare estimators, or test the stated uncertainties, by Monte Carlo."""
    from hil.cli._console import note
    from hil.storage import unused_folder
    from hil.studies import (
        Runner,
        Table,
        find_study,
        on_files,
        prepare_folder,
        studies,
        write_report,
    )

    if name is None:
        rows = [(study.name, study.summary) for study in studies().values()]
        rows.append(("FILE.toml", "A signal of your own; `hil init` writes an example"))
        _show(Table("", "Run one with `hil study NAME`.", ("Name", "Study"), rows))
        return
    study = find_study(name)
    if bench or plan:
        study = on_files(study, bench, plan)
    methods = study.choose(method or ())
    out = out or unused_folder(Path("studies"), study.name)
    is_new = not out.exists()
    prepare_folder(out)
    try:
        with _progress(study.name) as advance:
            report = study.run(Runner(trials, seed, methods, jobs, advance))
    except BaseException:
        if is_new:
            with suppress(OSError):
                out.rmdir()
        raise
    print(f"{study.summary} (trials: {trials}, seed: {seed})\n")
    for table in report.tables:
        if table.shown:
            _show(table)
    for text in report.notes:
        print(text)
    settings = {"study": study.name, "trials": trials, "seed": seed, "methods": methods}
    write_report(report, out, settings | {"inputs": dict(study.inputs)})
    note(f"Tables and plots are in {out}")


@contextmanager
def _progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line at every tenth in a log."""
    from hil.cli._console import note, progress

    logged = 0

    def log(done: int, total: int) -> None:
        nonlocal logged
        if (tenths := 10 * done // total) > logged:
            logged = tenths
            note(f"{label}: {done} of {total} trials")

    with progress(label) as move:
        yield move if sys.stderr.isatty() else log


def _show(table: "Table") -> None:
    from rich import box
    from rich.table import Table as Grid

    from hil.cli._console import console

    print(table.title)
    if table.rows:
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for heading, cells in zip(table.headings, zip(*table.rows, strict=True), strict=True):
            words = any(isinstance(cell, str) for cell in cells)
            # Folded, so that a narrow terminal never cuts digits off.
            grid.add_column(heading, justify="left" if words else "right", overflow="fold")
        for row in table.rows:
            grid.add_row(*map(table.text, row))
        console().print(grid)
    print()
