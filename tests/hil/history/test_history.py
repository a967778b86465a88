import json
import shutil
from pathlib import Path

import pytest

import hil.history._reading as reading
from hil.history import INDEX, read_history
from tests.hil.history.archive import issue


@pytest.fixture
def listed(hil, tmp_path):
    def read(*options):
        status, output, errors = hil("history", tmp_path, "--json", *options)
        assert status == 0, errors
        return [json.loads(line) for line in output.splitlines()]

    return read


def errors_of(item):
    return [[round(each["error"], 3) for each in series["errors"]] for series in item["series"]]


def test_errors_against_date_with_drift_and_due_date(listed, hil, tmp_path):
    issue(tmp_path / "b", 2022, 50, serial="a1", name="renamed", interval_months=11)
    issue(tmp_path / "deep/er/a", 2018, 10)
    (item,) = listed()
    (series,) = item["series"]
    assert (series["point"], series["unit"], item["due"]) == ("renamed", "µV/V", "2023-02-28")
    assert [each["date"] for each in series["errors"]] == ["2018-03-31", "2022-03-31"]
    last = series["errors"][1]
    assert (last["error"], last["expanded_uncertainty"], last["limit"]) == pytest.approx(
        (50, 10, 100)
    )
    assert series["drift_per_year"] == pytest.approx(10)
    assert series["drift_uncertainty"] == pytest.approx(2 * 5 * 2**0.5 / 4)
    output = hil("history", tmp_path)[1]
    assert "Drift: (10.0 ± 3.5) µV/V a year; the line meets the limit in 2027-03" in output
    assert "2023-02-28  overdue  6105A, serial number a1" in output


def test_what_differs_is_never_compared(listed, tmp_path):
    issue(tmp_path / "real", 2020, 1)
    issue(tmp_path / "other setting", 2021, 2, volts=200)
    issue(tmp_path / "simulated", 2021, 3, simulated=True)
    issue(tmp_path / "other item", 2021, 4, serial="B")
    issue(tmp_path / "unknown 1", 2020, 5, serial="")
    issue(tmp_path / "unknown 2", 2021, 6, serial="")
    found = {(item["serial"], item["simulated"]): errors_of(item) for item in listed()}
    assert found == {
        ("A 1", False): [[1], [2]],
        ("A 1", True): [[3]],
        ("B", False): [[4]],
        ("", False): [],
    }
    assert [item["serial"] for item in listed("--serial", "b")] == ["B"]


def test_a_measurement_counts_once(listed, hil, tmp_path):
    first = issue(tmp_path / "1", 2020, 1)
    issue(tmp_path / "1 trial", 2020, 2, of=first)
    assert errors_of(listed()[0]) == [[1]]
    second = issue(tmp_path / "1A", 2020, 3, of=first, reason="customer")
    issue(tmp_path / "1B", 2020, 4, of=second, reason="customer")
    shutil.copytree(tmp_path / "1B", tmp_path / "backup")
    (item,) = listed()
    assert errors_of(item) == [[4]]
    assert {Path(r["folder"]).name: (r["standing"], r["replaced_by"]) for r in item["runs"]} == {
        "1": ("replaced", "1A"),
        "1 trial": ("replay", None),
        "1A": ("replaced", "1B"),
        "1B": ("current", None),
        "backup": ("copy", None),
    }
    shutil.rmtree(second.path)
    assert "REPLACED by 1B" in hil("history", tmp_path)[1]


def test_a_corrected_serial_number_moves_the_measurement(listed, tmp_path):
    issue(tmp_path / "1A", 2020, 1, of=issue(tmp_path / "1", 2020, 1), reason="serial", serial="B")
    assert [(item["serial"], errors_of(item)) for item in listed()] == [("A 1", []), ("B", [[1]])]


def test_drift_starts_again_at_an_adjustment(listed, tmp_path):
    issue(tmp_path / "a", 2014, 90)
    issue(tmp_path / "b", 2016, 0, adjusted=True)
    issue(tmp_path / "c", 2020, 8)
    assert listed()[0]["series"][0]["drift_per_year"] == pytest.approx(2)


@pytest.mark.parametrize("file", ["run.json", "results.json", "records/point0001-001.h5"])
@pytest.mark.parametrize("content", [b"{}", None])
def test_a_damaged_run_is_named_and_skipped(hil, tmp_path, file, content):
    issue(tmp_path / "good", 2020)
    path = issue(tmp_path / "bad", 2021).path / file
    hil("history", tmp_path)
    path.write_bytes(content) if content else path.unlink()
    status, output, errors = hil("history", tmp_path)
    assert status == 0
    assert f"skipped {tmp_path / 'bad'}" in errors
    assert "2020-03-31" in output
    assert "2021-03-31" not in output.replace("2021-03-31  overdue", "")


def test_the_index_spares_reading_and_changes_nothing(listed, tmp_path, monkeypatch):
    issue(tmp_path / "a", 2020, 7)
    read, asked = reading.read_entry, []
    monkeypatch.setattr(reading, "read_entry", lambda path: asked.append(path.name) or read(path))
    before = listed()
    assert (listed(), asked) == (before, ["a"])
    index = tmp_path / INDEX
    index.write_bytes(index.read_bytes().replace(b"1000000", b"2000000").replace(b"A 1", b"A 2"))
    assert listed() == before
    index.unlink()
    assert listed() == before
    issue(tmp_path / "b", 2021)
    listed()
    assert asked == ["a", "a", "a", "b"]


def test_runs_of_format_1_are_listed(tmp_path):
    stored = shutil.copytree(Path(__file__).parents[2] / "stored/format-1", tmp_path / "old")
    history = read_history(stored)
    assert not history.skipped
    standings = sorted(run.standing for item in history.items for run in item.runs)
    assert standings == ["current", "unfinished"]
    read_history(stored / "run")
    assert not (stored / "run" / INDEX).exists()


def test_bad_input_is_named(hil, tmp_path):
    assert hil("history", tmp_path / "none")[::2] == (
        2,
        f"error: {tmp_path / 'none'}: there is no such folder\n",
    )
    assert "holds no runs" in hil("history", tmp_path)[2]
    status, _, errors = hil("history", tmp_path, "--serial", "X")
    assert (status, "serial number 'X'" in errors) == (2, True)
