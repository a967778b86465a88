"""Warnings and errors have codes, and name an argument as their reader knows it."""

import ast
import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from hil import InputError
from hil.cli._flags import FLAGS
from hil.readers import read_recording
from hil.recordings import measure

ROOT = Path(__file__).parent.parent
CODED = ("estimators", "hil/readers", "hil/recordings", "hil/export")
KINDS = (ast.Call, ast.keyword, ast.Constant)
ERRORS = ("EstimationError", "InputError")


@cache
def nodes_in(path):
    """The calls, keywords and constants of a file, but for its docstrings."""
    every = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docs = {node.value for node in every if type(node) is ast.Expr} - {
        node for node in every if type(node) is ast.Call
    }
    return [node for node in every if type(node) in KINDS and node not in docs]


def nodes(kind, *folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        if ROOT / "hil" / "cli" not in path.parents:
            name = path.relative_to(ROOT)
            yield from ((f"{name}:{n.lineno}", n) for n in nodes_in(path) if type(n) is kind)


def test_only_the_command_line_spells_a_flag():
    texts = nodes(ast.Constant, "estimators", "instruments", "hil")
    # Advice to run a whole other command serves every reader.
    bare = [(place, re.sub(r"`hil [^`]*`", "", str(node.value))) for place, node in texts]
    assert [place for place, text in bare if re.search(r"(?<![-\w])--[a-z]{2}", text)] == []


def test_the_command_line_has_a_word_for_every_argument_that_is_named():
    named = {
        part.value
        for _, keyword in nodes(ast.keyword, "hil")
        if keyword.arg == "arguments" and isinstance(keyword.value, ast.Tuple)
        for part in keyword.value.elts
        if isinstance(part, ast.Constant)
    }
    assert "rate" in named
    assert named <= FLAGS.keys()


def test_every_error_and_notice_is_given_a_code():
    uncoded = [
        place
        for place, call in nodes(ast.Call, *CODED)
        if getattr(call.func, "id", "") in (*ERRORS, "Notice")
        and "code" not in {keyword.arg for keyword in call.keywords}
    ]
    assert uncoded == []


@pytest.mark.parametrize("suffix", [".csv", ".npy"])
def test_a_hint_reaches_a_script_and_the_terminal_in_their_own_words(hil, tmp_path, suffix):
    file = tmp_path / f"wave{suffix}"
    (np.savetxt if suffix == ".csv" else np.save)(file, np.cos(np.arange(400) / 3))
    with pytest.raises(InputError, match="give the sample rate with `rate`") as caught:
        read_recording(file)
    assert (caught.value.code, caught.value.fields["file"]) == ("no_rate", file)
    for command in ("analyze", "track"):
        errors = hil(command, file)[2]
        assert "give the sample rate with --rate, or name the --time-column" in errors
        assert errors.count(file.name) == 1


def test_a_warning_does_so_too(hil, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    time = np.arange(2000) / 2000
    dip = np.cos(2 * np.pi * 50 * time) * np.where(time < 0.6, 1, 0.5)
    np.savetxt("dip.csv", np.column_stack([time, dip, -dip]), delimiter=",")
    (warning,) = measure(read_recording("dip.csv")[0]).channels[0].warnings
    assert warning.code == "not_steady"
    assert warning.fields["sample"] == pytest.approx(1200, abs=2)

    advice = "--samples {}:{} is steady, and hil track follows".format(*warning.fields["span"])
    pair = ("--voltage", 1, "--current", 2)
    _, out, errors = hil("analyze", "dip.csv", *pair, "--json", "--summary", "all.csv")
    assert advice in json.loads(out)["channels"][0]["warnings"][0]
    for text in (out, errors, Path("all.csv").read_text(encoding="utf-8")):
        assert advice in text
        assert "Give --voltage-scale and --current-scale" in text
        assert "`" not in text
    assert "see --channel" in hil("track", "dip.csv")[2]
