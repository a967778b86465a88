import numpy as np
import pytest

from hil import InputError
from hil.readers import read_recording
from tests.hil.readers.comtrade_files import ANALOGS, RAW, VALUES, N, config, data, write, write_cff

CODINGS = ["ASCII", "BINARY", "BINARY32", "FLOAT32"]
NO_RATE = ("0", f"0,{N}")


def check(record, values=VALUES, rate=1000, warning=None):
    np.testing.assert_allclose([c.samples for c in record.channels], values, rtol=1e-14)
    assert record.sample_rate == pytest.approx(rate, rel=1e-12)
    assert warning in " ".join(record.warnings) if warning else not record.warnings


def only(*arguments, **options):
    (record,) = read_recording(write(*arguments, **options))
    return record


@pytest.mark.parametrize(
    ("year", "coding"),
    [(year, coding) for year in (1991, 1999, 2001) for coding in CODINGS[:2]]
    + [(2013, coding) for coding in CODINGS],
)
def test_revisions(tmp_path, year, coding):
    record = only(tmp_path, config(coding, year), data(coding))
    check(record)
    assert [(c.name, c.unit) for c in record.channels] == [("U", "kV"), ("I", "A")]
    assert [c.delay for c in record.channels] == pytest.approx([0, 12.5e-6])
    ratio = ("U, I: secondary values of a 400:5 transformer, not converted",) * (year > 1991)
    assert record.notes == (*ratio, "17 status channels are not analysed")
    assert not record.gaps


@pytest.mark.parametrize("coding", CODINGS)
def test_cff(tmp_path, coding):
    check(*read_recording(write_cff(tmp_path, coding)))


@pytest.mark.parametrize("names", [("A.CFG", "A.DAT"), ("a.Cfg", "A.dat"), ("a.1.cfg", "a.1.DAT")])
def test_either_file_in_any_case(tmp_path, names):
    write(tmp_path, config("binary"), data("BINARY"), names)
    for name in names:
        check(*read_recording(tmp_path / name))


@pytest.mark.parametrize(("lost", "words"), [("a.cfg", "a.cfg, which"), ("a.dat", "a.dat, is not")])
@pytest.mark.parametrize("coding", CODINGS[:2])
def test_one_file_is_missing(tmp_path, coding, lost, words):
    write(tmp_path, config(coding), data(coding))
    (tmp_path / lost).unlink()
    with pytest.raises(InputError, match=words):
        read_recording(next(tmp_path.iterdir()), rate=1000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    cfg = config().replace("\r\n", end).replace(",U,", ",Süd U,")
    dat = data().decode().replace("\r\n", end).encode(encoding)
    record = only(tmp_path, cfg, dat, encoding=encoding)
    check(record)
    assert record.channels[0].name == "Süd U"


@pytest.mark.parametrize("grouping", [".", ",", ""])
def test_saved_by_a_spreadsheet(tmp_path, grouping):
    cfg = "".join(
        f"{line};;\n" for line in config().replace(",", ";").replace(".", ",").splitlines()
    )
    rows = (map(int, line.split(b",")) for line in data().split())
    dat = "".join(";".join(f"{cell:_}" for cell in row) + "\n" for row in rows)
    check(only(tmp_path, cfg, dat.replace("_", grouping).encode()))


@pytest.mark.parametrize("coding", CODINGS[:2])
@pytest.mark.parametrize("count", [1, 100])
def test_end_of_file_marks(tmp_path, coding, count):
    mark = "\x1a" * count
    check(only(tmp_path, config(coding).rstrip() + " " + mark, data(coding) + mark.encode()))


@pytest.mark.parametrize(
    "line",
    [
        "1,U,,,kV,0.01,1.5,,,,,,",
        "  1, U , a,, kV , 1.0E-02 , 1.5, 0, -32767.0, 32767.0, 1, 1, p",
        "1,Bus 1, phase a,a,,kV,0.01,1.5,0,-32767,32767,1,1,P",
        "1,VT 1 # 2,a,,kV,0.01,1.5,0,-32767,32767,1,1,P",
    ],
)
def test_loose_channel_lines(tmp_path, line):
    record = only(tmp_path, config(analogs=[line, ANALOGS[1]]))
    check(record)
    assert record.channels[0].unit == "kV"


@pytest.mark.parametrize(
    ("coding", "year", "code"),
    [
        ("ASCII", 1999, 99999),
        ("ASCII", 1991, 999999),
        ("ASCII", 2013, ""),
        ("BINARY", 1999, -32768),
        ("BINARY", 1991, -1),
        ("BINARY32", 2013, -(2**31)),
        ("FLOAT32", 2013, -3.4028234e38),
    ],
)
def test_missing_values(tmp_path, coding, year, code):
    raw, values = RAW.astype(object), VALUES.copy()
    raw[0, 20:23], values[0, 20:23] = code, np.nan
    check(only(tmp_path, config(coding, year), data(coding, raw)), values)


@pytest.mark.parametrize(("year", "lowest"), [(1999, -32768), (1991, -1)])
def test_a_code_that_the_waveform_reaches_is_a_value(tmp_path, year, lowest):
    raw = RAW // 2 - (RAW // 2).min(axis=1, keepdims=True) + lowest
    analogs = [f"{n},U,,,V,1,0,0,-32768,32767" for n in (1, 2)]
    check(only(tmp_path, config("BINARY", year, analogs=analogs), data("BINARY", raw)), raw)


def test_unsigned_counts(tmp_path):
    analogs = [f"{n},U,,,V,1,-32768,0,0,65535" for n in (1, 2)]
    dat = data("BINARY", (RAW + 32768).astype(np.uint16).view(np.int16))
    check(only(tmp_path, config("BINARY", analogs=analogs), dat), RAW, warning="unsigned")


def test_rates_as_decimals(tmp_path):
    cfg = config(rates=("1.0", f"3.0707244140625E+04,{N}.0"))
    check(only(tmp_path, cfg, data(stamps=[""] * N)), rate=30707.244140625)


TWO_RATES = np.concatenate([250 * np.arange(40), 9750 + 1000 * np.arange(1, 21)]).tolist()


@pytest.mark.parametrize(
    ("rates", "warning"),
    [
        (("2", "4000,40", "1000,60"), None),
        (("3", "4000,10", "4000,40", "1000,60"), None),
        (("2", "4000,40", "1000,20"), "counts of samples"),
        (NO_RATE, None),
    ],
)
def test_several_rates(tmp_path, rates, warning):
    fast, slow = read_recording(write(tmp_path, config(rates=rates), data(stamps=TWO_RATES)))
    check(fast, VALUES[:, :40], 4000, warning)
    check(slow, VALUES[:, 40:], 1000, warning)
    assert (fast.label, slow.label) == ("samples 1 to 40 at 4000 Hz", "samples 41 to 60 at 1000 Hz")


def test_lost_rows_do_not_move_the_change_of_rate(tmp_path):
    kept = np.r_[:5, 15:N]
    dat = data(raw=RAW[:, kept], numbers=kept + 1, stamps=[""] * 50)
    fast, slow = read_recording(write(tmp_path, config(rates=("2", "4000,40", "1000,60")), dat))
    check(slow, VALUES[:, 40:], warning="declares 60 samples but a.dat holds 50")
    assert [gap.index for gap in fast.gaps] == [5]


@pytest.mark.parametrize(
    ("options", "rate"),
    [
        ({}, 1000),
        ({"rates": ("0",)}, 1000),
        ({"rates": ("1", f"0,{N}"), "factor": 0.25}, 4000),
        ({"year": 2013, "start": "17/02/2021,22:27:49.159106000", "factor": 100}, 10_000),
    ],
)
def test_rate_from_stamps(tmp_path, options, rate):
    check(only(tmp_path, config(**{"rates": NO_RATE} | options)), rate=rate)


def test_rate_from_all_the_stamps(tmp_path):
    stamps = np.rint(624.48 * np.arange(N) + 2**32 - 9000).astype(int) % 2**32
    record = only(tmp_path, config("BINARY", rates=NO_RATE), data("BINARY", stamps=stamps))
    assert record.sample_rate == pytest.approx(1e6 / 624.48, rel=5e-6)
    assert not record.gaps


def test_no_rate_and_no_stamps(tmp_path):
    path = write(tmp_path, config("BINARY", rates=NO_RATE), data("BINARY", stamps=[2**32 - 1] * N))
    with pytest.raises(InputError, match=r"no sample rate.*`rate`"):
        read_recording(path)
    check(*read_recording(path, 1000))


def test_stamps_that_the_samples_belie_need_a_rate(tmp_path):
    stamps = np.cumsum(np.repeat([600, 1400, 500, 1500], N // 4) + np.arange(N) % 2 * 400)
    with pytest.raises(InputError, match=r"not evenly spaced.*`rate`"):
        only(tmp_path, config(rates=NO_RATE), data(stamps=stamps))


@pytest.mark.parametrize("rates", [NO_RATE, ("1", f"1000,{N}")])
def test_gap_in_the_stamps(tmp_path, rates):
    record = only(tmp_path, config(rates=rates), data(stamps=1000 * np.r_[:25, 28 : N + 3]))
    check(record)
    (gap,) = record.gaps
    assert (gap.index, "3 rows are missing" in gap.cause) == (25, True)


@pytest.mark.parametrize("coding", CODINGS[:2])
def test_jump_in_the_sample_numbers(tmp_path, coding):
    dat = data(coding, numbers=np.r_[1:31, 35 : N + 5], stamps=[0] * N)
    (gap,) = only(tmp_path, config(coding), dat).gaps
    assert (gap.index, gap.cause) == (30, "the sample number jumps from 30 to 35")


def test_a_counter_that_wraps_is_no_gap(tmp_path):
    dat = data("BINARY", numbers=np.arange(65510, 65510 + N) % 65536, stamps=[0] * N)
    assert not only(tmp_path, config("BINARY"), dat).gaps


def test_stamps_contradict_the_rate(tmp_path):
    record = only(tmp_path, config(rates=("1", f"1200,{N}")))
    check(
        record, rate=1200, warning="declares 1200 samples a second, but its time stamps give 1000"
    )


@pytest.mark.parametrize("stamps", [156 * np.arange(N), (156.25 * np.arange(N)).astype(int)])
def test_rounded_stamps_do_not(tmp_path, stamps):
    check(only(tmp_path, config(rates=("1", f"6400,{N}")), data(stamps=stamps)), rate=6400)


def test_a_rate_too_low_for_waveforms(tmp_path):
    check(only(tmp_path, config(rates=NO_RATE, factor=20)), rate=50, warning="may be rms values")


@pytest.mark.parametrize("start", ["00/00/0000,00:00:00", "17/02/2021,25:61:49.1", "?", ",", ""])
def test_malformed_start_time(tmp_path, start):
    check(only(tmp_path, config(start=start)), warning="its start time")


@pytest.mark.parametrize("coding", CODINGS[:2])
@pytest.mark.parametrize("declared", [50, 70, 4_000_000_000])
def test_other_length_than_declared(tmp_path, coding, declared):
    record = only(tmp_path, config(coding, rates=("1", f"1000,{declared}")), data(coding))
    check(record, warning=f"declares {declared:,} samples but a.dat holds 60")


def test_part_of_a_record(tmp_path):
    record = only(tmp_path, config("BINARY"), data("BINARY")[:-5])
    check(record, VALUES[:, :-1], warning="955 bytes are 59 records of 16 bytes and 11 bytes more")


def test_part_of_a_row(tmp_path):
    record = only(tmp_path, config(), data()[:-38])
    check(record, VALUES[:, :-1], warning="line 60")


@pytest.mark.parametrize("rest", [bytes(16 * 20 - 9), data("BINARY")[16 * 40 + 10 :]])
def test_zeros_or_a_lost_byte_end_the_samples(tmp_path, rest):
    record = only(tmp_path, config("BINARY"), data("BINARY")[: 16 * 40 + 9] + rest)
    check(record, VALUES[:, :40], warning="stop counting")


@pytest.mark.parametrize(
    ("cfg", "dat", "words"),
    [
        (config("BINARY32"), data("BINARY"), "does not match the configuration"),
        (config("BINARY"), data(), "does not match the configuration"),
        (config(), data("BINARY"), "declares ASCII data, but a.dat is binary"),
        (config(), data(raw=RAW[[0, 1, 1]]), "21 fields to a row, but a.dat has 22"),
        (config(), data(raw=RAW[:1]), "21 fields to a row, but a.dat has 20"),
        (config(), b"", "a.dat holds no samples"),
        (config("BINARY"), b"", "declares 60 samples but a.dat holds 0"),
        (config("HEX"), None, "line 27 should be the data file's type"),
        (config().replace("0.01", "0,01"), None, "line 3 should be analog channel 1"),
        (config(year=1991).replace("0.01", "0,01"), None, "line 3 should be analog channel 1"),
        (config().replace("0.01", ""), None, "line 3 should be analog channel 1"),
        (config().replace("19,2A,17D", "19,3A,16D"), None, "line 5 should be analog channel 3"),
        (config().replace("19,2A,17D", "19,1A,18D"), None, "line 4 should be status channel 1"),
        (config().replace("19,2A", "5017,5000A"), None, "the limit is 1,024"),
        (config(rates=("2", "1000,60")), None, "should be a sample rate"),
        (config()[:150], None, "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(tmp_path, cfg, dat, words):
    with pytest.raises(InputError, match=rf"a\.cfg: .*{words}"):
        only(tmp_path, cfg, dat)
