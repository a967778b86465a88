"""TWM's INFO syntax, as lines."""

from collections.abc import Iterable, Sequence
from pathlib import Path


def matrix(name: str, rows: Iterable[Sequence[object]]) -> list[str]:
    lines = [
        "\t" + "; ".join(f'"{cell}"' if isinstance(cell, str) else str(cell) for cell in row)
        for row in rows
    ]
    return [f"#startmatrix:: {name}", *lines, f"#endmatrix:: {name}"]


def section(name: str, lines: list[str]) -> list[str]:
    return [
        "",
        f"#startsection:: {name}",
        *(f"\t{line}" for line in lines),
        f"#endsection:: {name}",
    ]


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\r\n")
