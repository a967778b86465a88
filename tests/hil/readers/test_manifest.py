"""Every real recording gives its reference values through the command line."""

import json

import pytest

from tests.conftest import RECORDINGS

MANIFEST = RECORDINGS / "manifest.json"
ENTRIES = json.loads(MANIFEST.read_text(encoding="utf-8")) if MANIFEST.is_file() else []


@pytest.mark.parametrize("entry", ENTRIES, ids=[entry["file"] for entry in ENTRIES])
def test_real_recording(hil, recordings, entry):
    reference = entry["reference"]
    options = ["--channel", reference["channel_index"] + 1, "--json"]
    if not reference["whole_file"]:
        options += ["--samples", "{}:{}".format(*reference["sample_range"])]
    if not entry["rate_in_file"]:
        options += ["--rate", entry["sample_rate_hz"]]
    status, out, _ = hil("analyze", recordings / entry["file"], *options)
    assert status == 0
    (channel,) = json.loads(out)["channels"]
    assert channel["frequency_hz"] == pytest.approx(
        reference["frequency_hz"], abs=reference["tolerance_hz"]
    )
    for key in ("rms", "fundamental_rms"):
        assert channel[key] == pytest.approx(reference[key], rel=2e-3)
