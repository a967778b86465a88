import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nptdms import TdmsWriter

from hil import InputError
from hil.readers import read_recording
from tests.hil.readers.tdms_files import TIMED, WAVES, N, channel, packed, plain, tdms

U, I = WAVES  # noqa: E741
RAW = np.rint(4000 * WAVES)
EPOCH = np.datetime64("2024-03-01T10:00:00", "us")


@pytest.fixture
def read(tmp_path):
    def read(content, *arguments, **options):
        (tmp_path / "a.tdms").write_bytes(content)
        return read_recording(tmp_path / "a.tdms", *arguments, **options)

    return read


def check(record, waves=WAVES, rate=1000, warning=None, gaps=()):
    np.testing.assert_array_equal([c.samples for c in record.channels], waves)
    assert record.sample_rate == pytest.approx(rate, rel=1e-6)
    assert warning in " ".join(record.warnings) if warning else not record.warnings
    assert tuple(gap.index for gap in record.gaps) == gaps


@pytest.mark.parametrize("parts", [1, 4])
def test_waveforms(read, parts):
    (record,) = read(plain(parts))
    check(record)
    assert [(c.name, c.unit, c.delay) for c in record.channels] == [("U", "V", 0), ("I", "V", 0)]


@pytest.mark.parametrize("options", [{}, {"order": ">"}, {"daqmx": True}, {"chunk": 50}])
def test_scaled_counts(read, options):
    check(*read(packed(RAW, **options)), 0.5 * RAW + 1)


def test_a_scale_that_cannot_be_applied(read):
    odd = channel("I", I, **TIMED, **{"NI_Scale[0]_Scale_Type": "Reciprocal"})
    check(*read(tdms([channel("U", U, **TIMED), odd])), [U], warning="I: its scale, of the type")


def test_a_unit_that_changes(read):
    content = tdms([channel("U", U, **TIMED)], [channel("U", U, unit_string="kV")])
    with pytest.raises(InputError, match="U: its scale or unit changes at sample 120"):
        read(content)


def test_groups_are_records(read):
    slow = channel("I", I, "b", wf_increment=2.0, wf_xunit_string="ms")
    first, second = read(tdms([channel("U", U, "a", **TIMED), slow, channel("T", U, "c")]))
    assert (first.label, second.label) == ("a", "b")
    check(second, [I], 500, warning="group 'c', T: no time column or sample rate")


def test_starts_give_delays(read):
    late = TIMED | {"wf_start_offset": 2e-5, "wf_start_time": EPOCH + 500}
    (record,) = read(tdms([channel("U", U, **TIMED, wf_start_time=EPOCH), channel("I", I, **late)]))
    assert record.channels[1].delay == pytest.approx(520e-6, abs=1e-12)


def test_other_lengths_and_rates(read):
    channels = [channel("U", U, **TIMED), channel("I", I[:100], **TIMED)]
    fast, slow = read(tdms([*channels, channel("T", U, wf_increment=0.1)]))
    check(fast, [U, np.r_[I[:100], [np.nan] * 20]])
    check(slow, [U], 10)
    assert slow.label == "120 samples at 10 Hz"


def test_an_increment_that_changes(read):
    first, second = read(tdms([channel("U", U, **TIMED)], [channel("U", I, wf_increment=2e-3)]))
    check(first, [U])
    check(second, [I], 500)


def test_a_start_time_that_jumps(read):
    segments = [
        [channel("U", part, **TIMED, wf_start_time=EPOCH + 1000 * start)]
        for part, start in zip(np.split(U, 3), [0, 40, 85], strict=True)
    ]
    check(*read(tdms(*segments)), [U], gaps=(80,))


TICKS = np.r_[:50, 53 : N + 3]


@pytest.mark.parametrize(
    "time",
    [
        channel("Time", TICKS / 1000),
        channel("Zeit (ms)", TICKS),
        channel("x", TICKS * 1000.0, unit_string="us", wf_increment=1.0),
        channel("when", EPOCH + 1000 * TICKS),
    ],
)
def test_time_channel(read, time):
    check(*read(tdms([channel("U", U), time, channel("I", I)])), gaps=(50,))


def test_a_rate_in_another_property(read):
    check(*read(tdms([channel("U", U, **{"Sample Rate (Hz)": "1000"})])), [U])


@pytest.mark.parametrize("properties", [{}, {"wf_increment": 1.0}, {"wf_increment": 0.0}])
def test_no_timing(read, properties):
    content = tdms([channel("U", U, **properties)])
    with pytest.raises(InputError, match="`rate`"):
        read(content)
    check(*read(content, 1000), [U])


def test_channels_that_are_no_waveforms(read):
    others = [channel("log", ["a", "b"]), channel("gain", [2.5]), channel("z", U + 1j, **TIMED)]
    spectrum = channel("FFT", U, wf_increment=0.5, wf_xunit_string="Hz")
    (record,) = read(tdms([channel("U", U, **TIMED), *others, spectrum]))
    check(record, [U], warning="z: its values are complex; FFT: its x axis is Hz, not time")
    assert record.notes == ("channels that hold no waveform were left out: log, gain",)


def test_truncated(read, capfd, caplog):
    check(*read(plain(4)[:-100]), WAVES[:, :90], warning="declares 60 values and holds 47")
    check(*read(packed(RAW)[:-9]), 0.5 * RAW[:, :100] + 1, warning="Only the first 200 values")
    with pytest.raises(InputError, match=r"truncated.* declares 240 values and holds 227"):
        read(plain()[:-100])
    assert (capfd.readouterr().err, caplog.records) == ("", [])


def test_never_closed(read):
    content = packed(RAW, daqmx=True)
    check(*read(content[:12] + b"\xff" * 8 + content[20:]), 0.5 * RAW + 1, warning="never closed")


def test_later_segments_are_not_taken_for_samples(read):
    content = plain(4)
    (record,) = read(content[:12] + struct.pack("<Q", 1 << 40) + content[20:])
    check(record, WAVES[:, :30], warning="truncated")


@settings(max_examples=60)
@given(st.sampled_from([plain(1), plain(4)]), st.integers(24, 2000), st.booleans())
def test_no_value_is_made_up(tmp_path, content, lost, zero_filled):
    (tmp_path / "a.tdms").write_bytes(content[:-lost] + bytes(lost * zero_filled))
    try:
        records = read_recording(tmp_path / "a.tdms")
    except InputError:
        return
    for record in records:
        for each in record.channels:
            found = each.samples[np.isfinite(each.samples)]
            if found.any():
                np.testing.assert_array_equal(found, WAVES["UI".index(each.name), : len(found)])
        assert record.warnings or content[-lost:].startswith(b"TDSm") or not found.any()


def test_zero_filled_tail(read):
    (record,) = read(plain()[:-80] + bytes(80))
    check(record, [U, np.r_[I[:109], [np.nan] * 11]], warning="only 109 of the 120 values of I")


@pytest.mark.parametrize("count", [N + 1, N - 7, 1 << 40, (1 << 64) - 1])
def test_a_count_that_the_segment_does_not_hold(read, count):
    content = plain().replace(struct.pack("<IQ", 1, N), struct.pack("<IQ", 1, count), 1)
    with pytest.raises(InputError, match=rf"declares {count + N:,} values .* holds 1,920 bytes"):
        read(content)


def test_too_many_scales(read):
    with pytest.raises(InputError, match="more scales than the limit"):
        read(tdms([channel("U", U, **TIMED, NI_Number_Of_Scales=2_000_000_000)]))


def test_a_stale_index_is_ignored(read, tmp_path):
    with TdmsWriter(str(tmp_path / "a.tdms"), index_file=True) as writer:
        writer.write_segment([channel("old", U[:50], wf_increment=0.5)])
    check(*read(plain()))
    with pytest.raises(InputError, match="only the index"):
        read_recording(tmp_path / "a.tdms_index")
