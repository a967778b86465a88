import re

import numpy as np
import pytest

from hil import InputError
from hil.readers import read_recording

T = np.arange(200) / 1000
U = np.round(325 * np.cos(2 * np.pi * 50.3 * T + 0.4), 4)
I = np.round(7 * np.cos(2 * np.pi * 50.3 * T - 0.2), 4)  # noqa: E741


# Stamps that the samples, which are even, do not follow.
WANDERING = np.cumsum(np.repeat([4e-4, 12e-4], 100) + np.arange(200) % 2 * 4e-4)


def rows(style, times=T):
    return [
        style.format(t=t, u=u, i=i, n=n, ms=1e3 * t, us=round(1e6 * t))
        for n, (t, u, i) in enumerate(zip(times, U, I, strict=True))
    ]


def commas(lines):
    return [line.replace(".", ",") for line in lines]


PLAIN = rows("{t:.6f},{u},{i}")
VALUES = rows("{u},{i}")


@pytest.fixture
def read(tmp_path):
    def read(lines, encoding="utf-8", end="\n", **options):
        path = tmp_path / "data.csv"
        text = lines if isinstance(lines, str) else end.join([*lines, ""])
        path.write_bytes(text.encode(encoding))
        (recording,) = read_recording(path, **options)
        return recording

    return read


def assert_whole(recording, rate=1000):
    assert recording.sample_rate == pytest.approx(rate, rel=1e-6)
    np.testing.assert_allclose([c.samples for c in recording.channels], [U, I], rtol=1e-12)
    assert recording.gaps == ()


LAYOUTS = {
    "plain": ["t,U,I", *PLAIN],
    "no header": PLAIN,
    "tabs": ["Time\tU\tI", *rows("{t}\t{u}\t{i}")],
    "bars": ["Time|U|I", *rows("{t}|{u}|{i}")],
    "aligned": ["  Time (s)   U (V)  I (A)", *rows("{t:10.4f} {u:12.4f} {i:9.4f}")],
    "decimal commas": ["Zeit;U;I", *commas(rows("{t};{u};{i}"))],
    "decimal commas and spaces": commas(rows("{t:.3f} {u:.4f} {i:.4f}")),
    "quoted decimal commas": [r.replace(";", ",") for r in commas(rows('"{t}";"{u}";"{i}"'))],
    "trailing separators": ["t,U,I,", *rows("{t},{u},{i},")],
    "signs and exponents": rows("{t:+.6E}, {u:+.7E}, {i:+.7E}"),
    "negatives in brackets": [re.sub(r"-([\d.]+)", r"(\1)", row) for row in PLAIN],
    "preamble": ["Model,X1", "Points,200", "Range,10,10", "", "t,U,I", "s,V,A", "", *PLAIN],
    "comments": ["# bench 3", "# t, U, I", *PLAIN[:50], "# note", "", *PLAIN[50:]],
    "empty rows": ["t,U,I", ",,", *PLAIN[:50], ",,", *PLAIN[50:], ",,"],
    "spreadsheet hint": ["sep=;", "t;U;I", *rows("{t};{u};{i}")],
    "time last": ["U,I,t", *rows("{u},{i},{t}")],
    "time last, unnamed": rows("{u},{i},{t}"),
    "time for each channel": rows("{t},{u},{t},{i}"),
    "index and time": [",time,U,I", *rows("{n},{t},{u},{i}")],
    "milliseconds": ["Time (ms),U,I", *rows("{ms:.0f},{u},{i}")],
    "unit in the name": ["time_us,U,I", *rows("{us},{u},{i}")],
    "unit row": ["x-axis,1,2", "ms,Volt,Volt", *rows("{ms},{u},{i}")],
    "units in the cells": ["t,U,I", *rows("{ms:.1f} ms,{u} V,{i}A")],
    "unix milliseconds": ["timestamp,U,I", *rows("1700000000{n:03},{u},{i}")],
    "ISO": ["when,U,I", *rows("2024-02-01T10:00:00.{n:03}+01:00,{u},{i}")],
    "local date": ["when;U;I", *commas(rows("01/02/2024 10:00:00.{n:03};{u};{i}"))],
    "twelve hours": ["when,U,I", *rows("2/1/2024 1:00:00.{n:03} PM,{u},{i}")],
    "date apart": ["Date,Time,U,I", *rows("01.02.2024,10:00:00.{n:03},{u},{i}")],
    "date and spaces": rows("2024-02-01 10:00:00.{n:03} {u} {i}"),
    "midnight": [
        *rows("2024-02-01 23:59:59.9{n:02},{u},{i}")[:100],
        *(f"2024-02-02 00:00:00.{n:03},{U[100 + n]},{I[100 + n]}" for n in range(100)),
    ],
    "start and increment": [
        "X,CH1,CH2,Start,Increment,",
        "Sequence,Volt,Volt,-1.0e-01,1.000000e-03,",
        *rows("{n},{u},{i},"),
    ],
    "stated rate": ["Baud rate: 9600", "Sample rate: 1 kS/s", "U,I", *VALUES],
    "stated rate, grouped": ["Sample rate: 1,000 Hz", "U,I", *VALUES],
    "stated interval": ["Sample Interval (ms),1", "U,I", *VALUES],
    "zero in the middle": ["t,U,I", *rows("{t:e},{u},{i}", T - 0.1)],
    "newest first": ["t,U,I", *PLAIN[::-1]],
    "text column": ["t,U,state,I", *rows("{t},{u},ok,{i}")],
    "a row for each channel": [",".join(map(str, values)) for values in (T, U, I)],
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(read, name):
    recording = read(LAYOUTS[name])
    assert_whole(recording)
    assert recording.warnings == ()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings_and_line_ends(read, encoding, end):
    recording = read(["t [µs],U [V],I [mA]", *rows("{us},{u},{i}")], encoding, end)
    assert_whole(recording)
    assert [(c.name, c.unit) for c in recording.channels] == [("U", "V"), ("I", "mA")]


def test_settings_that_share_rows_with_the_data(read):
    settings = ["Record Length,200", "Sample Interval,1e-3", "Source,CH2", "Vertical Units,V"]
    settings += [","] * 196
    recording = read([f"{s},,{row}" for s, row in zip(settings, rows("{t},{u},"), strict=True)])
    (channel,) = recording.channels
    assert (channel.name, channel.unit) == ("CH2", "V")
    assert recording.sample_rate == pytest.approx(1000)
    np.testing.assert_array_equal(channel.samples, U)


@pytest.mark.parametrize("style", ["{t};{u:,.1f}", "{t};{u:_.1f}"])
def test_thousands_marks(read, style):
    lines = [style.format(t=t, u=1e4 * u).replace("_", "'") for t, u in zip(T, U, strict=True)]
    np.testing.assert_allclose(read(lines).channels[0].samples, 1e4 * U)


def test_one_column_with_decimal_commas(read):
    np.testing.assert_array_equal(read(commas(rows("{u}")), rate=1000).channels[0].samples, U)


def test_column_numbers_are_not_a_sample(read):
    assert_whole(read(["0,1", *VALUES], rate=1000))


@pytest.mark.parametrize(("rate", "digits"), [(960, 6), (8192, 4), (960, 3), (12_800, 3)])
def test_rate_comes_from_all_the_rounded_stamps(read, rate, digits):
    recording = read([f"{n / rate:.{digits}f},{np.sin(n)}" for n in range(3000)])
    assert recording.sample_rate == pytest.approx(rate, rel=2e-4)
    assert recording.gaps == ()
    assert bool(recording.warnings) == (digits < 6)


def test_jitter_is_no_gap(read):
    times = T + np.random.default_rng(1).uniform(-3e-4, 3e-4, len(T))
    recording = read(rows("{t:.7f},{u},{i}", times))
    assert recording.sample_rate == pytest.approx(1000, rel=1e-3)
    assert recording.gaps == ()


@pytest.mark.parametrize("style", ["{t:.3f},{u}", "10:00:00.{n:03},{u}", "{n},{u}"])
@pytest.mark.parametrize(("lost", "words"), [(1, "1 row is"), (37, "37 rows are")])
def test_gap_is_reported_with_its_line(read, style, lost, words):
    lines = rows(style)
    rate = 1000 if style.startswith("{n}") else None
    recording = read(["x,U", "", *lines[:80], *lines[80 + lost :]], rate=rate)
    (gap,) = recording.gaps
    assert gap.index == 80
    assert f"line 83, where {words} missing" in gap.cause
    assert recording.sample_rate == pytest.approx(1000, rel=1e-9)


@pytest.mark.parametrize("lost", [1, 3, 500])
@pytest.mark.parametrize("rate", [8192, 50_000])
def test_gap_is_found_among_rounded_stamps(read, rate, lost):
    kept = [*range(1000), *range(1000 + lost, 3000)]
    recording = read([f"{n / rate:.4f},{np.sin(n)}" for n in kept])
    (gap,) = recording.gaps
    assert gap.index == pytest.approx(1000, abs=10)
    assert recording.sample_rate == pytest.approx(rate, rel=1e-4)


def test_many_lost_rows_are_all_gaps(read):
    kept = np.flatnonzero(np.random.default_rng(2).random(200) > 0.1)
    recording = read([PLAIN[n] for n in kept])
    assert [gap.index for gap in recording.gaps] == list(np.flatnonzero(np.diff(kept) > 1) + 1)


def test_repeated_row_and_second_sweep_are_gaps(read):
    gaps = read(["t,U,I", *PLAIN[:50], *PLAIN[49:], "t,U,I", *PLAIN]).gaps
    assert [gap.cause for gap in gaps] == [
        "the time repeats at line 52",
        "the time goes back at line 204",
    ]


@pytest.mark.parametrize("damage", ["ERROR", "1.5", "1,2,3,4", "nan,nan"])
def test_unreadable_line_is_a_gap_without_a_time_column(read, damage):
    recording = read([*VALUES[:70], damage, *VALUES[71:]], rate=1000)
    assert [(gap.index, gap.cause) for gap in recording.gaps] == [(70, "line 71 holds no values")]


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "9.9E37", "OVLD", "1.2.3"])
def test_missing_value_is_nan_in_its_own_channel(read, cell):
    u, i = read([*PLAIN[:70], f"0.07,{cell},{I[70]}", *PLAIN[71:]]).channels
    assert list(np.flatnonzero(np.isnan(u.samples))) == [70]
    np.testing.assert_array_equal(i.samples, I)


def test_damaged_first_row_is_named(read):
    recording = read(["t,U,I", "0.000,about 1.5,2.5", *PLAIN[1:]])
    assert [channel.name for channel in recording.channels] == ["U", "I"]
    assert "line 2 could not be read" in recording.warnings[0]


def test_footer_is_no_sample(read):
    recording = read(["U,I", *VALUES, "", "Mean,0.1"], rate=1000)
    assert_whole(recording)
    assert "line 203" in recording.warnings[0]


def test_last_line_cut_inside_a_number_is_left_out(read):
    text = "\n".join(rows("{t:.3f},{u:.5e}"))
    assert read(text).length == 200
    recording = read(text[:-4])
    assert recording.length == 199
    assert "cut short" in recording.warnings[0]


def test_long_file_keeps_its_line_numbers(read, monkeypatch):
    monkeypatch.setattr("hil.readers._text._body._PIECE_BYTES", 20_000)
    lines = [f"{n / 1000},{n % 7}.5" for n in range(20_000) if n != 15_000]
    lines.insert(9000, "# note")
    recording = read(lines)
    assert "line 15002," in recording.gaps[0].cause
    np.testing.assert_array_equal(
        recording.channels[0].samples[:15_000], np.arange(15_000) % 7 + 0.5
    )


@pytest.mark.parametrize(
    ("lines", "words", "options"),
    [
        (VALUES, "no time column.*`rate`", {"rate": 1000}),
        (rows("{n},{u},{i}"), "only counts.*`rate`", {"rate": 1000}),
        (["Time,U,I", *rows("{us},{u},{i}")], "no known unit.*`rate`", {"rate": 1000}),
        (["Time,U,I", *rows("10:00:00,{u},{i}")], "too coarse.*`rate`", {"rate": 1000}),
        (["fs=1000", "dt=0.002", *VALUES], "500 and 1000.*`rate`", {"rate": 1000}),
        (rows("{t},{u},{i}", WANDERING), "not evenly.*line.*`rate`", {"rate": 1000}),
        (rows("{t},{u},{i},{ms:.0f}.5e-1"), "`time_column`", {"time_column": "1"}),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, lines, words, options):
    with pytest.raises(InputError, match=rf"data\.csv: .*{words}"):
        read(lines)
    assert_whole(read(lines, **options))


def test_comma_that_may_be_decimal_or_separator(read):
    lines = [f"{n * 7 % 10},{n % 9 + 1}" for n in range(1, 50)]
    with pytest.raises(InputError, match="`decimal`"):
        read(lines, rate=10)
    assert read(lines, rate=10, decimal=",").channels[0].samples[0] == 7.2
    assert [c.samples[0] for c in read(lines, rate=10, decimal=".").channels] == [7, 2]


def test_comma_that_may_be_decimal_or_thousands(read):
    lines = [f"{round(10 * u):,};{round(10 * u):,}" for u in U]
    with pytest.raises(InputError, match="`decimal`"):
        read(lines, rate=10)
    samples = read(lines, rate=10, decimal=".").channels[0].samples
    np.testing.assert_array_equal(samples, np.round(10 * U))


def test_comma_as_both_separator_and_decimal_mark(read):
    with pytest.raises(InputError, match="both separator and decimal mark"):
        read(["t,U", *commas(rows("{t:.3f},{u:.4f}"))], rate=1000)


def test_rate_option_overrides_the_file_and_says_so(read):
    recording = read(["Time (s),U,I", *PLAIN], rate=2000)
    assert_whole(recording, 2000)
    assert recording.warnings == ("`rate` 2000 overrides the file's own 1000 Hz",)


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr("hil.readers._recording.MAX_SAMPLES", 100)
    with pytest.raises(InputError, match="400 samples in all; the limit is 100"):
        read(PLAIN)
