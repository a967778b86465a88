import csv
import json

import pytest

from hil.config import example
from hil.studies import studies

SIGNAL = "sample_rate = 5000\nsamples = 1000\nfrequency = 50.3\nsnr = 40\n"
QUICK = ("--trials", 2, "--jobs", 1, "--method", "4psf")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def signal(tmp_path):
    def save(text=SIGNAL):
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return "mine.toml"

    return save


def test_without_a_name_it_lists_the_studies(hil):
    status, out, _ = hil("study")
    assert status == 0
    assert set(studies()) <= set(out.split())


def test_the_example_signal_ends_with_advice_and_leaves_its_files(hil, tmp_path):
    methods = ("--method", "4psf", "--method", "auto")
    status, out, err = hil("study", example("signal.toml"), "--trials", 5, "--jobs", 1, *methods)
    assert status == 0
    assert out.splitlines()[-1].startswith("Use auto")
    assert "5 of 5 trials" in err
    folder = tmp_path / "studies" / "signal"
    with (folder / "ranking.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["Method"] for row in csv.DictReader(file)] == ["auto", "4psf"]
    assert (folder / "ranking.png").read_bytes().startswith(b"\x89PNG")
    about = json.loads((folder / "study.json").read_text(encoding="utf-8"))
    assert (about["trials"], about["seed"], about["inputs"]["rms"]) == (5, 0, 230)


def test_a_seed_repeats_and_no_folder_is_overwritten(hil, signal, tmp_path, monkeypatch):
    monkeypatch.setattr("hil.studies._drawing.render", lambda plot: b"")
    for seed in (1, 1, 2):
        assert hil("study", signal(), *QUICK, "--seed", seed)[0] == 0
    first, again, other = (
        (tmp_path / "studies" / name / "details.csv").read_bytes()
        for name in ("mine", "mine-2", "mine-3")
    )
    assert first == again != other
    status, _, err = hil("study", signal(), *QUICK, "--out", "studies/mine")
    assert status == 2
    assert "already exists" in err
    assert (tmp_path / "studies" / "mine" / "details.csv").read_bytes() == first


def test_a_signal_that_every_method_refuses(hil, signal):
    status, out, _ = hil("study", signal(SIGNAL.replace("1000", "20")), *QUICK)
    assert status == 0
    assert "First refusal" in out
    assert "No method suits this signal" in out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SIGNAL + "format = 2", "newer release"),
        (SIGNAL + "resolutoin = 1", "did you mean 'resolution'"),
        (SIGNAL.replace("samples = 1000", ""), "'samples' is missing"),
        (SIGNAL.replace("40", "nan"), "snr: "),
        (SIGNAL + "frequency_spread = 60", "must be less than frequency"),
        (SIGNAL + "[[tone]]\norder = 50\npercent = 1", "order 50 reaches 2515 Hz"),
        (SIGNAL + "[[tone]]\norder = 3\npercent = 1\ndepth = 5", "tone 1: depth and fluctuation"),
        (SIGNAL + "[[tone]]\norder = 3\npercent = 1\n" * 2, "given twice"),
        ("[[point]]", "this is a plan"),
        ("rms = ", "not valid TOML"),
    ],
)
def test_a_bad_signal_file(hil, signal, tmp_path, text, message):
    status, _, err = hil("study", signal(text))
    assert status == 2
    assert err.startswith("error: mine.toml: ")
    assert message in err
    assert not (tmp_path / "studies").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["standrad"], "did you mean 'standard'"),
        (["absent.toml"], "absent.toml: "),
        (["noise", "--method", "ham"], "has no method 'ham'"),
        (["noise", "--trials", "0"], "--trials"),
    ],
)
def test_bad_usage(hil, arguments, message):
    status, _, err = hil("study", *arguments)
    assert status == 2
    assert message in err
