from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the examples.")],
) -> None:
    """Write commented example plans and benches."""
    from hil.cli._console import note
    from hil.config import write_examples
    from hil.report import stock_template

    for path in write_examples(folder, {"certificate.typ": stock_template()}):
        print(path)
    note(f'Try: hil run "{folder / "plan.toml"}" --bench "{folder / "bench-simulated.toml"}"')
