import csv
import json
import multiprocessing
import os
from pathlib import Path

import numpy as np
import pytest

from hil.cli._batch import Outcome, Request, analyse_all, find_inputs
from hil.readers import read_recording


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, rms=1.0, header="t,U (V)"):
    t = np.arange(200) / 1000
    Path(name).parent.mkdir(exist_ok=True)
    table = np.column_stack([t, rms * 2**0.5 * np.cos(2 * np.pi * 50 * t)])
    np.savetxt(name, table, delimiter=",", header=header, comments="")


def summary():
    with Path("all.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_folders_and_wildcards():
    for name in ("d/a10.csv", "d/a2.CSV", "d/log.txt", "d/[x].csv", "d/r.DAT", "d/.hidden.csv"):
        save(name)
    texts = {
        "r.cfg": "station,1\n1,1A,0D\n",
        "setup.cfg": "[tool]\n",
        "notes.txt": "Measured on 3 May at 50 Hz.\n",
        "a-track.csv": "time_s,frequency_hz,rms,phase_deg,locked\n",
        "twm/session.info": "",
        "twm/G1.mat": "",
        "run/run.json": "",
        "run/results.csv": "",
    }
    for name, text in texts.items():
        Path("d", name).parent.mkdir(exist_ok=True)
        Path("d", name).write_text(text)

    def names(*arguments):
        return [[path.name for path in paths] for paths in find_inputs(list(map(Path, arguments)))]

    wanted = ["[x].csv", "a2.CSV", "a10.csv", "log.txt", "r.cfg", "run", "twm"]
    assert names("d") == names("d/**") == [wanted, ["a-track.csv", "notes.txt", "setup.cfg"]]
    assert names("d/[x].csv", "d/r.*", "d/notes.txt")[0] == ["[x].csv", "r.cfg", "notes.txt"]
    assert names("d/r.DAT", "d/r.cfg")[0] == ["r.cfg"]


def test_bad_files_are_listed_and_do_not_stop_the_rest(hil, monkeypatch):
    save("d/a.csv", 2, header="t,=1+1 (V)")
    save("d/b.csv")
    save("d/c.csv", 0)
    Path("d/d.wav").write_bytes(b"\0" * 9)
    Path("empty").mkdir()
    arguments = ("analyze", "d", "*.tdms", "empty", "--jobs", 1, "--summary", "all.csv")
    status, _, err = hil(*arguments)
    assert status == 2
    assert "6 files: 2 measured, 4 failed" in err
    rows = summary()
    assert [row["status"] for row in rows] == ["measured"] * 2 + ["not measured"] + ["failed"] * 3
    assert (rows[0]["name"], float(rows[0]["rms"])) == ("'=1+1", pytest.approx(2))
    assert "no recording matches" in rows[4]["error"]
    assert "holds no recording" in rows[5]["error"]

    monkeypatch.setattr("hil.cli._batch._job.measure", lambda *_, **__: 1 / 0)
    assert hil(*arguments)[0] == 1
    assert ["ZeroDivisionError" in row["error"] for row in summary()] == [True] * 3 + [False] * 3


@pytest.mark.parametrize("target", ["a.csv", "b.csv", "a.csv/all.csv", "b.wav"])
def test_the_summary_replaces_no_other_file(hil, target):
    save("a.csv")
    save("b.csv")
    before = Path("a.csv").read_bytes()
    assert hil("analyze", "a.csv", "--summary", target)[:2] == (2, "")
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes() == before


def test_ctrl_c_keeps_what_was_done(hil, monkeypatch):
    save("a.csv")
    save("b.csv")

    def read(path, *_, **__):
        if path.name == "b.csv":
            raise KeyboardInterrupt
        return read_recording(path)

    monkeypatch.setattr("hil.cli._batch._job.read_recording", read)
    status, out, err = hil("analyze", "?.csv", "--jobs", 1, "--json", "--summary", "all.csv")
    assert (status, json.loads(out)["file"]) == (1, "a.csv")
    assert "stopped by Ctrl-C after 1 of 2" in err
    assert [row["status"] for row in summary()] == ["measured", "failed"]


def crash_on_b(source, request):
    if source.name == "b":
        os._exit(9)
    return Outcome(source, errors=[str(os.getpid())])


def test_a_worker_that_dies_costs_only_its_file():
    inputs = [Path(name) for name in "abcd"]
    outcomes = list(analyse_all(inputs, Request(), 2, crash_on_b))
    assert [(each.source, each.status) for each in outcomes] == list(
        zip(inputs, [0, 1, 0, 0], strict=True)
    )
    assert "ended with code 9" in outcomes[1].errors[0]
    assert outcomes[0].errors != [str(os.getpid())]
    assert not [each for each in multiprocessing.active_children() if "Spawn" in each.name]
    (alone,) = analyse_all(inputs[:1], Request(), 2, crash_on_b)
    assert alone.errors == [str(os.getpid())]
