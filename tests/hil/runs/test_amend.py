"""Reissued certificates, their numbers, and results from before an adjustment."""

import io
import json
import shutil
from pathlib import Path

import pytest
from dcclib.validation import SchematronValidator
from lxml import etree
from pypdf import PdfReader

import hil as library
from hil import InputError
from hil.history import read_history
from hil.runs import amend_run, replay_run
from hil.runs._numbering import refuse_taken
from tests.hil.benches import POWER, bench, plan_data, quantities, save
from tests.hil.report.test_certificate import NAMESPACES, schema  # noqa: F401

ROOM = {"temperature": {"value": 23, "u": 0.5}, "humidity": {"value": 40, "u": 2}}
DETAILS = {"number": "C-1", "customer": "Mueler", "model": "6105A", "serial": "7"} | ROOM
PLAN = plan_data() | {"certificate": DETAILS, "limits": {"active_power": {"percent": 1}}}
NEW = {"certificate": {"number": "C-1A"}}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original") / "first"
    library.run(PLAN, bench(), folder, seed=1)
    return folder


@pytest.fixture
def first(original, tmp_path):
    return shutil.copytree(original, tmp_path / "first")


def pdf_text(folder):
    pages = PdfReader(io.BytesIO((folder / "certificate.pdf").read_bytes())).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def measured(folder):
    return [
        {name: (each["value"], each["expanded_uncertainty"]) for name, each in point.items()}
        for point in quantities(folder)
    ]


def test_an_amendment_corrects_details_and_limits_and_nothing_else(hil, first, tmp_path):
    before = {file: file.read_bytes() for file in first.rglob("*.*")}
    corrected = PLAN | {
        "certificate": DETAILS | {"number": "C-1A", "customer": "Müller"},
        "limits": {"voltage_rms": {"absolute": 1e-9}},
        "point": [POWER | {"name": "renamed"}],
    }
    out, file = tmp_path / "second", save(tmp_path / "plan.toml", corrected)
    assert hil("amend", first, "--plan", file, "--reason", "#typo <b>", "--out", out)[0] == 3
    assert measured(out) == measured(first)
    assert [name for name, each in quantities(out)[0].items() if "comparison" in each] == [
        "L1.voltage_rms"
    ]
    text = pdf_text(out)
    assert "this certificate replaces certificate C-1. Reason: #typo <b>" in text
    assert ("Müller" in text, "Mueler" in text, "conformity: FAIL" in text) == (True, False, True)
    assert "Two-wire voltage sensing" in text
    assert "renamed Ranges: 360 V, 5 A" in text
    assert before == {file: file.read_bytes() for file in first.rglob("*.*")}
    assert hil("verify", out)[0] == 0
    assert [run.replaced_by for run in read_history(tmp_path).items[0].runs] == ["C-1A", ""]


@pytest.mark.usefixtures("no_certificate")
def test_results_of_an_earlier_model_are_kept(tmp_path):
    old = shutil.copytree(Path(__file__).parents[2] / "stored/format-1/run", tmp_path / "old")
    hot = {"number": "new", "temperature": {"value": 35, "u": 1}}
    results = amend_run(old, {"certificate": hot}, "conditions", tmp_path / "new")
    assert measured(tmp_path / "new") == measured(old)
    assert [point.verdict for point in results.points] == ["pass", "pass"]
    manifest = json.loads((tmp_path / "new/run.json").read_bytes())
    assert manifest["plan"]["certificate"]["customer"] == "Müller & Söhne"
    assert manifest["basis"]["model_version"] == 1


@pytest.mark.usefixtures("no_certificate")
@pytest.mark.parametrize(("percent", "kept"), [(42, True), (85, False)])
def test_corrected_conditions_never_leave_too_small_an_uncertainty(first, percent, kept):
    details = {"number": "C-1A", "humidity": {"value": percent, "u": 2}}
    out = first.with_name("second")
    amend_run(first, {"certificate": details}, "humidity", out)
    before, after = (measured(each)[0]["L1.current_rms"][1] for each in (first, out))
    assert (after == before) if kept else (after > 1.05 * before)
    assert json.loads((out / "run.json").read_bytes())["source"]["changes"]


@pytest.mark.parametrize(
    ("plan", "reason", "cause"),
    [
        ({"title": "same number"}, "why", "'C-1' is taken"),
        ({"certificate": {"number": "c-1"}}, "why", "is taken"),
        (NEW, " ", "reason"),
        (PLAN | NEW | {"point": [POWER | {"frequency": 50}]}, "why", "frequency differs"),
        (PLAN | NEW | {"point": [POWER, POWER | {"name": "b"}]}, "why", "has 2 points"),
        (NEW | {"limits": {"activ_power": {"ppm": 1}}}, "why", "did you mean"),
        ({"certificate": {"number": "2", "rows": ["powr_factor"]}}, "why", "did you mean"),
        ({"certificate": {"number": "2", "rows": "few"}}, "why", "a list of quantities"),
    ],
)
def test_a_bad_amendment_is_refused_and_leaves_nothing(first, tmp_path, plan, reason, cause):
    with pytest.raises(InputError, match=cause):
        amend_run(first, plan, reason, tmp_path / "elsewhere" / "second")
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.usefixtures("no_certificate")
def test_a_replaced_certificate_is_not_amended_again(first, tmp_path):
    amend_run(first, NEW, "why", tmp_path / "second")
    with pytest.raises(InputError, match="has been replaced by"):
        amend_run(first, {"certificate": {"number": "C-1B"}}, "why", tmp_path / "third")
    with pytest.raises(InputError, match="'C-1A' is taken"):
        replay_run(first, tmp_path / "third", number="C-1A")
    refuse_taken("C-1A", False, tmp_path / "real")


def test_as_found_and_as_left_stand_on_one_valid_certificate(first, tmp_path, schema):  # noqa: F811
    left = tmp_path / "left"
    plan = PLAN | {"certificate": DETAILS | {"number": "C-2"}}
    with pytest.raises(InputError, match="as-found results are of the serial '7'"):
        library.run(
            plan | {"certificate": DETAILS | {"serial": "8"}}, bench(), left, as_found=first
        )
    plan["certificate"] |= {"model": "6105 a"}  # as another typist has it
    library.run(plan, bench(), left, seed=2, as_found=first)
    powers = [f"{measured(each)[0]['L1.active_power'][0]:.3f}" for each in (first, left)]
    shutil.rmtree(first)
    amend_run(left, {"certificate": {"number": "C-2A"}}, "why", tmp_path / "again")
    _, _, results = pdf_text(tmp_path / "again").partition("Results as found")
    as_found, _, as_left = results.partition("Results as left")
    assert (powers[0] in as_found, powers[1] in as_left, powers[0] in as_left) == (
        True,
        True,
        False,
    )
    dcc = etree.parse(tmp_path / "again/certificate.xml")
    schema.assertValid(dcc)
    assert SchematronValidator.for_dcc().validate_tree(dcc.getroot()).is_valid
    facts = "//dcc:replacedUniqueIdentifier/text() | //dcc:status/text()"
    assert dcc.xpath(facts, namespaces=NAMESPACES) == ["C-2", "beforeAdjustment", "afterAdjustment"]
