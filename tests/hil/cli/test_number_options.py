import json

import numpy as np
import pytest


@pytest.fixture
def file(tmp_path):
    np.save(tmp_path / "u.npy", np.cos(2 * np.pi * np.arange(400) / 40))
    return tmp_path / "u.npy"


def test_an_option_takes_a_prefix_a_unit_and_a_decimal_comma(hil, file):
    out = hil("analyze", file, "--rate", "2,5 kHz", "--scale", "1=0,5", "--json")[1]
    (channel,) = json.loads(out)["channels"]
    assert (channel["frequency_hz"], channel["rms"]) == pytest.approx((62.5, 0.5 / 2**0.5))


@pytest.mark.parametrize(
    "words", ["analyze --rate 2,500", "analyze --scale 1=2,500", "track --nominal 2,500"]
)
def test_no_option_guesses_at_a_comma(hil, file, words):
    status, _, err = hil(*words.split(), file)
    assert (status, "write 2500 or 2.500" in err) == (2, True)
