import wave

import numpy as np
import pytest
import soundfile

from hil import InputError
from hil.readers import read_recording

COUNTS = (np.arange(200).reshape(100, 2) * 300 - 30_000).astype("<i2")


def write_wav(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, 8000, 0, "NONE", ""))
        file.writeframes(COUNTS.tobytes())
    return path


@pytest.mark.parametrize("name", ["a.WAV", "misnamed.csv"])
def test_samples_are_fractions_of_full_scale(tmp_path, name):
    (record,) = read_recording(write_wav(tmp_path / name))
    assert (record.sample_rate, record.warnings) == (8000, ())
    np.testing.assert_array_equal([c.samples for c in record.channels], COUNTS.T / 32768)


@pytest.mark.parametrize(
    "form",
    [{"subtype": "PCM_24"}, {"subtype": "FLOAT"}, {"format": "RF64"}, {"endian": "BIG"}],
)
def test_other_forms_whole_and_truncated(tmp_path, form):
    path = tmp_path / "a.wav"
    soundfile.write(path, COUNTS / 32768, 8000, **form)
    (record,) = read_recording(path)
    np.testing.assert_allclose(record.channels[1].samples, COUNTS[:, 1] / 32768, atol=4e-5)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(InputError, match=r"a\.wav: .*truncated.* 100 samples and it holds 99"):
        read_recording(path)


def test_length_that_was_never_written(tmp_path):
    path = write_wav(tmp_path / "a.wav")
    data = path.read_bytes()
    path.write_bytes(data[:40] + b"\xff" * 4 + data[44:])
    (record,) = read_recording(path)
    assert record.length == 100
    assert "no length" in record.warnings[0]
    path.write_bytes(data[:40] + bytes(4) + data[44:])
    with pytest.raises(InputError, match="never closed"):
        read_recording(path)


def test_zeros_in_place_of_the_last_samples_are_left_out(tmp_path):
    path = write_wav(tmp_path / "a.wav")
    path.write_bytes(path.read_bytes()[:-81] + bytes(81))  # 20 samples, and a byte of another
    (record,) = read_recording(path)
    np.testing.assert_array_equal([c.samples for c in record.channels], COUNTS[:79].T / 32768)
    assert "only the 79 of its 100 samples" in record.warnings[0]


@pytest.mark.parametrize(
    ("low", "peak", "clipped"), [(-1, 1.1, True), (-1, 0.9999, False), (0, 0.5, False)]
)
def test_clipping_gets_a_warning_and_a_half_wave_none(tmp_path, low, peak, clipped):
    sine = peak * np.sin(2 * np.pi * np.arange(1600) / 160)
    soundfile.write(tmp_path / "a.wav", np.clip(sine, low, 1), 8000)
    (record,) = read_recording(tmp_path / "a.wav")
    assert record.length == 1600
    assert ["may be clipped" in text for text in record.warnings] == [True] * clipped
