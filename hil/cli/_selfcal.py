from pathlib import Path
from typing import Annotated

import typer


def command(
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The bench. Default: a simulated one.")
    ] = None,
    write_bench: Annotated[
        Path | None,
        typer.Option(metavar="FILE2", help="The new bench file. Default: NAME-selfcal.toml."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A new folder of records. Default: selfcal/DATE-TIME."),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Fix the simulated bench's hidden errors and noise."),
    ] = None,
    yes: Annotated[
        bool,
        typer.Option(
            "--yes", help="Assume that the bench is safe above 50 V. It never moves a lead."
        ),
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the steps and their time, and measure nothing.")
    ] = False,
) -> None:
    """Measure the bench's own errors, and write a bench file with them."""
    from hil._atomic import free_name
    from hil._encoding import printable
    from hil.acquisition import stopping
    from hil.cli._console import note, warn
    from hil.cli._terminal import TerminalOperator
    from hil.commissioning.selfcal import plan_selfcal, self_calibrate, summarise
    from hil.config import example, is_example, load_bench
    from hil.storage import unused_folder

    bench = bench or example("bench-simulated.toml")
    programme = plan_selfcal(load_bench(bench))
    if dry_run:
        for text in programme.omissions:
            warn(text)
        for stage in programme.stages:
            print(stage.hook_up, end="\n\n")
        print(programme.outline)
        return
    beside = Path() if is_example(bench) else bench.parent
    write_bench = write_bench or free_name(beside, f"{bench.stem}-selfcal", ".toml")
    out = out or unused_folder(Path("selfcal"))
    note(programme.outline)
    operator = TerminalOperator(yes)
    with stopping(operator.stop):
        outcome = self_calibrate(programme, write_bench, out, operator, like=bench, seed=seed)
    if outcome.table.simulated:
        print("SIMULATED bench: no real instrument was measured.")
    for line in summarise(outcome.table):
        print(line.subject, *line.found, sep="\n    ")
    print(f"\n{outcome.remarks}")
    print(printable(f"Bench file: {write_bench}"), printable(f"Raw records: {out}"), sep="\n")
