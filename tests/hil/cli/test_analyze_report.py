from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

MARK = "# SIMULATED: these samples come from the simulator, not from instruments"
NAME = "$x^{$ #panic *전압*"


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    t = np.arange(1000) / 1000
    u = 2**0.5 * np.cos(2 * np.pi * 50 * t)
    table = np.column_stack([t, 230 * u, u * np.where(t < 0.6, 2, 4)])
    header = f"{MARK}\nt,{NAME} (V),I (A)"
    np.savetxt("a.csv", table, delimiter=",", header=header, comments="", encoding="utf-8")
    return Path("a.csv")


def test_the_report_says_what_it_is_and_carries_every_warning(hil, source):
    arguments = ("--voltage", 1, "--current", 2, "--report", "new/b.pdf")
    status, _, err = hil("analyze", source, *arguments)
    assert status == 0
    text = "".join("".join(page.extract_text() for page in PdfReader("new/b.pdf").pages).split())
    warnings = [line.split(": ", 2)[2] for line in err.splitlines() if line.startswith("warning")]
    assert len(warnings) == 3
    for words in ("not a calibration certificate", "No corrections", "SIMULATED", NAME, *warnings):
        assert "".join(words.split()) in text
    assert "230.0000" in text
    assert hil("analyze", source, *arguments)[:2] == (2, "")


def test_a_plot_replaces_nothing(hil, source):
    Path("a-analysis.png").write_bytes(b"mine")
    before = source.read_bytes()
    assert hil("analyze", "--plot", source, "--channel", 2)[0] == 0
    assert Path("a-analysis-2.png").read_bytes().startswith(b"\x89PNG")
    assert hil("analyze", source, "--plot", "--out", source)[0] == 2
    assert (Path("a-analysis.png").read_bytes(), source.read_bytes()) == (b"mine", before)
