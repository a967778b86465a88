"""The options that `hil analyze` and `hil track` share."""

from typing import Annotated, Any

import typer


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Rate = Annotated[
    float | None, option("HZ", "The sample rate, if the file has none or a wrong one.")
]
Samples = Annotated[
    str | None, option("A:B", "Only samples A to B-1, counted from 0: a Python slice.")
]
Decimal = Annotated[str | None, option("MARK", "The decimal mark of a text file: '.' or ','.")]
TimeColumn = Annotated[
    str | None, option("COLUMN", "The time column of a text file: a name, a number or 'none'.")
]
