"""What the commands look like on a terminal of 80 columns."""

import io
import re
import sys

import pytest

from hil.cli._app import COMMANDS
from hil.cli._code_pages import spell_out_what_streams_lack
from hil.cli._console import console, note, progress


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def lines(self):
        """What is left on the screen: a carriage return here always comes with an erasure."""
        text = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", self.getvalue())
        return [line.rpartition("\r")[2] for line in text.split("\n")]


@pytest.fixture(autouse=True)
def narrow(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("TERM", "xterm")


def test_the_list_of_commands_cuts_no_summary_short(hil):
    assert "..." not in hil("--help")[1].partition("Commands:")[2]


@pytest.mark.parametrize(
    ("command", "usage"), [("run", "[PLAN]"), ("replay", "DIR"), ("gui", "[FILE]...")]
)
def test_arguments_are_written_as_in_the_manual(hil, command, usage):
    assert hil(command, "-h")[1].startswith(f"Usage: hil {command} [OPTIONS] {usage}\n")


def test_no_help_shows_python_types(hil):
    for command in COMMANDS:
        status, out, _ = hil(command, "--help")
        assert (status, re.findall(r"[<>{}]", out)) == (0, []), command


def test_text_printed_under_a_progress_bar_keeps_its_own_lines(monkeypatch):
    screen, long = Terminal(), "a long line " * 10 + "ends"
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    with progress("Measuring"):
        console().print("a table")
        note(long)
    assert screen.lines()[:2] == ["a table", long]


@pytest.mark.parametrize(
    ("code_page", "expected"),
    [
        ("cp1252", "5 µV ± 2 ohm, -1°, 10^-6, \\ud55c"),
        ("cp949", "5 μV ± 2 Ω, -1°, 10^-6, 한"),
        ("ascii", "5 uV +/- 2 ohm, -1deg, 10^-6, \\ud55c"),
    ],
)
def test_units_survive_a_pipe(monkeypatch, code_page, expected):
    pipe = io.TextIOWrapper(io.BytesIO(), code_page)
    monkeypatch.setattr(sys, "stdout", pipe)
    spell_out_what_streams_lack()
    print("5 µV ± 2 Ω, −1°, 10⁻⁶, 한", end="", flush=True)
    assert pipe.buffer.getvalue().decode(code_page) == expected
