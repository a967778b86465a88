"""The options that `hil analyze` and `hil track` share."""

from typing import Annotated, Any

import typer

from hil._numbers import parse_number


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def number_option(metavar: str, text: str) -> Any:
    """An option whose value is read as any typed number is, so that "10 kHz" will do for HZ."""

    def parse(typed: str) -> float:
        try:
            return parse_number(typed, unit="Hz" if metavar == "HZ" else "")
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(metavar=metavar, help=text, show_default=False, parser=parse)


Rate = Annotated[
    float | None, number_option("HZ", "The sample rate, if the file has none or a wrong one.")
]
Samples = Annotated[
    str | None, option("A:B", "Only samples A to B-1, counted from 0: a Python slice.")
]
Decimal = Annotated[str | None, option("MARK", "The decimal mark of a text file: '.' or ','.")]
TimeColumn = Annotated[
    str | None, option("COLUMN", "The time column of a text file: a name, a number or 'none'.")
]
