"""Help in the manual's notation, where typer's own shows Python's types, such as <list[Path]>."""

import re
from typing import Any

from typer.core import TyperArgument, TyperCommand

_RANGE = re.compile(r"\s*\[x>=\d+\]|; x>=\d+")


class Command(TyperCommand):
    def get_short_help_str(self, limit: int = 45) -> str:
        """The whole first line. The list of commands wraps it, and does not cut it short."""
        return (self.help or "").partition("\n")[0]

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *map(_notation, self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        if arguments := self._arguments():
            with formatter.section("Arguments"):
                formatter.write_dl([(_notation(each), each.help or "") for each in arguments])
        options = (each for each in self.get_params(ctx) if each not in arguments)
        records = filter(None, (each.get_help_record(ctx) for each in options))
        with formatter.section("Options"):
            formatter.write_dl([(name, _RANGE.sub("", text)) for name, text in records])

    def _arguments(self) -> list[TyperArgument]:
        return [each for each in self.params if isinstance(each, TyperArgument)]


def _notation(argument: TyperArgument) -> str:
    name = (argument.metavar or argument.name or "").strip("[].").upper()
    notation = name if argument.required else f"[{name}]"
    return f"{notation}..." if argument.nargs == -1 else notation
