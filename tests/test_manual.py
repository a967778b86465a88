"""Every example of the README and the manual is run, page by page, on files made here.

The tutorial's are run from a wheel, in test_tutorial.py.
"""

import doctest
import re
import shlex
import shutil
import struct
import tomllib
from functools import cache, partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import pyvisa
import soundfile
from markdown_it import MarkdownIt
from pypdf import PdfReader

from estimators import _registry as methods
from estimators import estimate
from hil.acquisition import simulate
from hil.config import example, load_bench, load_plan
from hil.readers import _registry as formats
from hil.readers import read_recording
from hil.runs import check_plan
from hil.studies import find_study
from instruments import Bus, Transcript, create_digitizer
from tests.hil.benches import bench
from tests.test_public import commands
from tests.test_tutorial import TUTORIAL

ROOT = Path(__file__).resolve().parents[1]
STORED = ROOT / "tests/stored/format-1"
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
BENCH = example("bench-simulated.toml")
RATE, HERTZ = 5000, 50.2
ANGLE = 2 * np.pi * HERTZ * np.arange(7000) / RATE
# These wait for the user, and have tests of their own.
ENDLESS = ("hil gui", "hil sim serve")


def path_of(page):
    return page.relative_to(ROOT).as_posix()


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def examples(page):
    found = [token for token in tokens(page) if token.type in ("fence", "code_block")]
    return [(token.info, token.content) for token in found if token.info != "text"]


def write_csv(name, channels, time=True):
    noise = np.random.default_rng(0).normal(0, 1e-3, (len(channels), len(ANGLE)))
    waves = [np.cos(ANGLE - n * 2 * np.pi / 3) + noise[n] for n in range(len(channels))]
    columns = [np.arange(len(ANGLE)) / RATE] * time + waves
    header = ",".join(["Time (s)"] * time + [f"{channel} (V)" for channel in channels])
    Path(name).parent.mkdir(exist_ok=True)
    np.savetxt(name, np.transpose(columns), "%.6f", ",", header=header, comments="")


def make_inputs(text):
    """The files that a page's examples name."""
    tables = {
        **dict.fromkeys(("capture.csv", "recording.csv", "scope.csv"), ("CH1", "CH2")),
        **dict.fromkeys(("feeder.csv", "grid.csv"), ("Ua", "Ub", "Uc")),
        "fault.csv": ("IA",),
        "mains.csv": ("U1", "I1"),
        "currents.txt": ("I1", "I2"),
    }
    for name, channels in tables.items():
        if name in text:
            write_csv(name, channels, time=name.endswith(".csv"))
    write_csv("monday/a.csv", ["U"])
    Path("tuesday").mkdir()
    counts = np.rint(1000 * np.cos(2 * np.pi * 0.05 * np.arange(200))).astype(int)
    Path("tuesday/a.dat").write_text("".join(f"{n + 1},0,{x}\n" for n, x in enumerate(counts)))
    start = "01/01/2026,00:00:00.000000\n"
    Path("tuesday/a.cfg").write_text(
        "S,D,1999\n1,1A,0D\n1,U,,,V,0.1,0,0,-32767,32767,1,1,P\n50\n1\n1000,200\n"
        f"{start}{start}ASCII\n1\n"
    )
    soundfile.write("mains.wav", 0.5 * np.cos(ANGLE), RATE)
    shutil.copytree(STORED / "run", "runs/monday")
    shutil.copy(STORED / "capture.h5", ".")
    shutil.copy(STORED / "signal.toml", "my-signal.toml")
    Path("logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="3"/>')


class Reader:
    """Follows a page. Where it opens the computer's VISA library, it gets the simulated bench."""

    def __init__(self, hil, request, monkeypatch):
        self.hil, self.request, self.names = hil, request, {}
        self.bench = simulate(load_bench(BENCH), seed=1)
        real = pyvisa.ResourceManager

        def manager(library=""):
            return real(library) if library else self.bench.resource_manager()

        monkeypatch.setattr(pyvisa, "ResourceManager", manager)
        monkeypatch.setattr("instruments.Bus", partial(Bus, time=self.bench))

    def python(self, code):
        if "Playback.load" in code:
            with Transcript("bus.jsonl") as log, Bus(pyvisa.ResourceManager(), transcript=log) as b:
                create_digitizer("3458A", b.link("U1", "GPIB0::22::INSTR")).connect()
        if address := re.search(r'TCPIP::127[^"]+', code):
            server = self.bench.serve().__enter__()
            self.request.addfinalizer(lambda: server.__exit__(None, None, None))
            code = code.replace(address[0], server.resource("GPIB0::22::INSTR"))
            self.request.addfinalizer(lambda: self.names["meter"].close())
        printed = []
        self.names["print"] = lambda *words: printed.append(" ".join(map(str, words)))
        exec(code, self.names)
        for promised in re.findall(r"^print\(.*\n# (.*)", code, re.MULTILINE):
            assert promised in printed

    def pycon(self, code):
        names = {name: __import__(name) for name in ("hil", "estimators", "instruments")}
        names |= vars(names["estimators"]) | {"np": np}
        session = doctest.DocTestParser().get_doctest(code, names, "example", "", 0)
        report = []
        assert not doctest.DocTestRunner().run(session, out=report.append).failed, report

    def sh(self, code):
        for line in re.sub(r"\n +", " ", code).splitlines():
            if line.startswith("hil ") and "[" not in line and "DIR" not in line:
                quick = ["--trials", "2", "--jobs", "1"] * line.startswith("hil study ")
                if not line.startswith(ENDLESS):
                    status, _, errors = self.hil(*shlex.split(line, comments=True)[1:], *quick)
                    assert status == 0, f"{line}: {errors}"
            if line.startswith("hil "):
                name, flags = max(
                    (each for each in commands() if f"{line} ".startswith(f"{each[0]} ")),
                    key=lambda each: len(each[0]),
                )
                assert name != "hil", line
                assert set(re.findall(r"--[\w-]+", line.partition("#")[0])) <= set(flags), line

    def console(self, code):
        self.sh("\n".join(re.findall(r"^\$ (.*)", code, re.MULTILINE)))

    def toml(self, code):
        if named := re.match(r"# (\S+\.toml)\n", code):  # a later command reads it
            Path(named[1]).write_text(code, encoding="utf-8")
            return
        file = Path("example.toml")
        if code.startswith(("[laboratory]", "[simulation.", "[[budget_line]]", "[[capability]]")):
            Path("ours.typ").write_text("Ours")
            file.write_text(BENCH.read_text(encoding="utf-8") + code, encoding="utf-8")
            assert check_plan(load_plan(STORED / "plan.toml"), load_bench(file)).steps
            return
        if code.startswith("[meter_under_test]\nprofile"):
            assert bench(**tomllib.loads(code)).meter_under_test.quantities
            return
        file.write_text(code, encoding="utf-8")
        if "[[tone]]" in code:
            assert find_study(str(file)).inputs["frequency"] == 50
        else:
            assert check_plan(load_plan(file), load_bench(BENCH)).steps

    def typst(self, code):
        Path("ours.typ").write_text(code, encoding="utf-8")
        assert (
            self.hil("run", STORED / "plan.toml", "--bench", "example.toml", "--out", "t")[0] == 0
        )
        assert "Kalibrierschein F1-001" in PdfReader("t/certificate.pdf").pages[0].extract_text()


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p) and p != TUTORIAL], ids=path_of)
def test_the_examples_run(page, hil, request, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    make_inputs(page.read_text(encoding="utf-8"))
    reader = Reader(hil, request, monkeypatch)
    for language, code in examples(page):
        assert language, f"an example names no language: {code}"
        getattr(reader, language)(code)


def test_the_new_estimator_and_format_work_once_registered(monkeypatch, tmp_path):
    added = {}
    for _, code in examples(DOCS / "architecture.md"):
        exec(code, added)
    monkeypatch.setattr(methods, "crossings", added["crossings"], raising=False)
    method = methods.Method("crossings", "", "estimators._registry:crossings")
    monkeypatch.setitem(methods._METHODS, "crossings", method)
    raw = formats.Format("RAW", (".raw",), added["recognises"], added["read"])
    monkeypatch.setattr(formats, "FORMATS", (raw, *formats.FORMATS))

    file = tmp_path / "a.raw"
    file.write_bytes(b"RAW1" + struct.pack(f"<{1 + len(ANGLE)}f", RATE, *2 * np.cos(ANGLE + 0.5)))
    (recording,) = read_recording(file)
    found = estimate(recording.channels[0].samples, recording.sample_rate, "crossings")
    assert (found.frequency, found.amplitude, found.phase) == pytest.approx((HERTZ, 2, 0.5), 1e-3)


def links(page):
    """Each file that the page links to or shows, with the anchor."""
    inline = [child for token in tokens(page) for child in token.children or ()]
    for link in filter(None, (each.attrGet("href") or each.attrGet("src") for each in inline)):
        if "://" not in link:
            name, _, anchor = link.partition("#")
            yield (page.parent / name if name else page).resolve(), anchor


@cache
def anchors(page):
    titles = [text.content for tag, text in pairwise(tokens(page)) if tag.type == "heading_open"]
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


@pytest.mark.parametrize("page", PAGES, ids=path_of)
def test_links_lead_to_one_place_in_the_manual(page):
    for target, anchor in links(page):
        assert target.is_file(), target
        assert target.is_relative_to(DOCS), f"{target} is not installed with the manual"
        assert not anchor or anchors(target).count(anchor) == 1, f"{target}#{anchor}"


def test_every_file_of_the_manual_is_linked_to():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    assert linked == {file for file in DOCS.rglob("*") if file.is_file()}
