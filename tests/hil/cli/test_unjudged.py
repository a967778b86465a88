"""A limit that was not judged shows in the exit status, the certificate and the DCC."""

import json

from lxml import etree
from pypdf import PdfReader

from tests.hil.benches import plan_data, save

WIDE = {"percent": 1}


def with_interharmonic(name, **size):
    voltage = {"fundamental": 230, "interharmonics": [{"frequency": 333} | size]}
    return {"name": name, "frequency": 53, "L1": {"voltage": voltage}}


def test_an_inter_harmonic_too_faint_to_find_leaves_its_limit_open(hil, tmp_path):
    points = with_interharmonic("clear", percent=2), with_interharmonic("faint", amplitude=1e-6)
    limits = {"voltage_rms": WIDE, "voltage_ih1_frequency": WIDE}
    plan = save(tmp_path / "plan.toml", plan_data(*points, repeats=1) | {"limits": limits})
    out = tmp_path / "run"
    status, printed, errors = hil("run", plan, "--out", out, "--seed", 1, "--yes")
    assert status == 3
    assert "1 pass, 1 incomplete" in printed
    assert "L1.voltage_ih1_frequency" in errors
    stored = json.loads((out / "results.json").read_bytes())["points"]
    assert [point["verdict"] for point in stored] == ["pass", "incomplete"]
    assert "not_judged" in stored[1]["warning_codes"]
    assert "conformity: INCOMPLETE" in PdfReader(out / "certificate.pdf").pages[0].extract_text()
    statements = etree.parse(out / "certificate.xml").find(".//{*}statements")
    assert statements.find(".//{*}conformity") is None
    assert "Point 2 could not be judged in full" in "".join(statements.itertext())
