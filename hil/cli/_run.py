from pathlib import Path
from typing import Annotated

import typer

from hil.cli._options import Acal, Details, MonteCarlo, Readings, Yes


def command(
    plan: Annotated[
        Path | None, typer.Argument(help="The plan. Default: a short power calibration.")
    ] = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The bench. Default: a simulated one.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new run folder. Default: runs/DATE-TIME.")
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Fix the simulated bench's hidden errors and noise."),
    ] = None,
    yes: Yes = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check the plan, and show its steps and time.")
    ] = False,
    acal: Acal = None,
    readings: Readings = None,
    monte_carlo: MonteCarlo = None,
    as_found: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The item's run from before its adjustment, to print too."
        ),
    ] = None,
    details: Details = False,
) -> None:
    """Run a plan, and write its records, results and certificate."""
    from hil.acquisition import stopping
    from hil.cli._dry_run import print_steps
    from hil.cli._summary import conclude
    from hil.cli._terminal import TerminalOperator
    from hil.config import example, load_bench, load_plan
    from hil.runs import check_plan, check_readings, run_plan
    from hil.storage import unused_folder

    plan = plan or example("plan.toml")
    bench = bench or example("bench-simulated.toml")
    loaded = load_plan(plan).revised(analysis={"monte_carlo": monte_carlo})
    checked = check_plan(loaded, load_bench(bench), str(plan))
    operator = TerminalOperator(yes, acal)
    if dry_run:
        for text in checked.warnings:
            operator.warn(text)
        if readings:
            check_readings(checked, readings, operator)
        print_steps(checked)
        return
    out = out or unused_folder(Path("runs"))
    with stopping(operator.stop):
        results = run_plan(checked, out, operator, seed=seed, readings=readings, as_found=as_found)
    conclude(results, out, details)
