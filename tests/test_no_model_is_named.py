"""The application and the window learn of models from their sheets alone."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
WORDS = re.compile(
    r"3458|610[05][AB]|335\d\d[AB]|(?i:fluke|keysight|option.?001)|(?<![A-Z])(DCV|DSDC|[SD]INT)\b"
)
# Format 1 leaves unsaid the models of a bench, the formats of a record and the defaults of a run.
READERS_OF_FORMAT_1 = {
    "hil/config/_instrument.py",
    "hil/storage/_record.py",
    "hil/analysis/_basis.py",
}


def test_only_the_readers_of_format_1_name_a_model_or_its_modes():
    files = [
        file
        for package in ("hil", "gui")
        for file in (ROOT / package).rglob("*")
        if file.suffix in (".py", ".typ")
    ]
    naming = {
        file.relative_to(ROOT).as_posix()
        for file in files
        if WORDS.search(file.read_text(encoding="utf-8"))
    }
    assert naming == READERS_OF_FORMAT_1
