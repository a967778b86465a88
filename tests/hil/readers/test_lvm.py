import numpy as np
import pytest

from hil import InputError
from hil.readers import read_recording
from tests.hil.readers.lvm_files import WAVES, N, header, lvm, segment, segmented

KINDS = ["No", "One", "Multi"]


@pytest.fixture
def read(tmp_path):
    def read(text, *arguments, encoding="utf-8", name="a.lvm"):
        (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return read_recording(tmp_path / name, *arguments)

    return read


def check(record, waves=WAVES, rate=1000, warning=None, gaps=(), rel=1e-12):
    np.testing.assert_array_equal([c.samples for c in record.channels], waves)
    assert record.sample_rate == pytest.approx(rate, rel=rel)
    assert warning in " ".join(record.warnings) if warning else not record.warnings
    assert tuple(gap.index for gap in record.gaps) == gaps


@pytest.mark.parametrize("x", KINDS)
@pytest.mark.parametrize("marks", ["\t.", "\t,", ",.", ";,"])
def test_layouts(read, x, marks):
    (record,) = read(lvm(x).replace(".", marks[1]).replace("\t", marks[0]))
    check(record)
    assert [(c.name, c.unit) for c in record.channels] == [("U", "V"), ("I", "mA")]


def test_known_by_content_in_any_encoding(read):
    (record,) = read(lvm("No"), encoding="utf-16", name="a.txt")
    check(record)
    assert record.channels[1].unit == "mA"


@pytest.mark.parametrize("declared", ["", "Decimal_Separator\t.\n"])
def test_decimal_comma_that_the_header_does_not_declare(read, declared):
    check(*read(lvm().replace(".", ",").replace("Decimal_Separator\t,\n", declared)))


@pytest.mark.parametrize("x", KINDS)
def test_comments_and_special_blocks(read, x):
    lines = lvm(x).split("\n")
    lines[22] += '\t"range\\2C 10 V'
    lines[50] += "\t17"
    lines[60] += "\n***Start_Special***\nPacket_Notes\n1\t2\t3\n***End_Special***"
    check(*read("\n".join(lines)))


@pytest.mark.parametrize("x", KINDS)
def test_without_header(read, x):
    rows = lvm(x).partition("Comment\n")[2]
    check(*read(rows, 1000 if x == "No" else None), rel=1e-9)


def test_x_column_outweighs_a_rounded_delta_x(read):
    check(*read(lvm(steps=[1 / 10240] * 2)), rate=10240, rel=2e-5)


def test_rounded_delta_x_alone(read):
    text = lvm("No", steps=[1 / 10240] * 2)
    check(*read(text), rate=1 / 98e-6, warning="rounded to 9.8e-05 s and may be off by 5.1e-03")


def test_segments_give_the_digits_that_delta_x_lost(read):
    check(*read(segmented("No", [0, 40, 80], 1 / 10240)), rate=10240)


def test_x_column_contradicts_delta_x(read):
    text = lvm().replace("Delta_X\t0.001000\t0.001000", "Delta_X\t0.002000\t0.002000")
    check(*read(text), warning="Delta_X is 0.002 s, but its X column steps by 0.001 s")


@pytest.mark.parametrize("x", KINDS)
def test_delta_x_of_1_is_no_rate(read, x):
    with pytest.raises(InputError, match=r"U, I: its Delta_X is 1.*`rate`"):
        read(lvm(x, steps=(1, 1)))
    check(*read(lvm(x, steps=(1, 1)), 1000))


def test_single_values_with_real_times(read):
    check(*read(lvm(samples=1).replace("X\t0.001000\t0.001000", "X\t1.000000\t1.000000")))


@pytest.mark.parametrize("x", KINDS)
@pytest.mark.parametrize("by_clock", [False, True])
@pytest.mark.parametrize(("starts", "gaps"), [([0, 40, 80], ()), ([0, 40, 83], (80,))])
def test_segments(read, x, by_clock, starts, gaps):
    (record,) = read(segmented(x, starts, by_clock=by_clock))
    check(record, gaps=gaps)
    assert all("line 125" in gap.cause for gap in record.gaps)


@pytest.mark.parametrize("x", KINDS)
def test_appended_file(read, x):
    check(*read(lvm(x) + lvm(x)), np.tile(WAVES, 2), gaps=(N,))


def test_segments_of_other_rates_are_records(read):
    first, second = read(lvm() + segment(steps=(2e-3, 2e-3), clock=5))
    check(first)
    check(second, rate=500)
    assert (first.label, second.label) == ("120 samples at 1000 Hz", "120 samples at 500 Hz")


@pytest.mark.parametrize("x", KINDS)
def test_channels_of_other_rates_are_records(read, x):
    text = lvm(x, waves=[WAVES[0, :60], WAVES[1, :15]], steps=(1e-3, 4e-3))
    more = segment(x, [WAVES[0, 60:], WAVES[1, 15:30]], (1e-3, 4e-3), (0.06, 0.06))
    fast, slow = read(text + more.partition("Comment\n")[2])
    check(fast, WAVES[:1])
    check(slow, WAVES[1:, :30], 250)


@pytest.mark.parametrize("x", KINDS)
def test_a_shorter_channel(read, x):
    text = lvm(x, waves=[WAVES[0], WAVES[1, :100]])
    (record,) = read("\n".join(line.rstrip() for line in text.split("\n")))
    check(record, [WAVES[0], np.r_[WAVES[1, :100], [np.nan] * 20]])
    assert "I has only 100 of the 120 samples" in record.notes


def test_start_offset_is_a_delay(read):
    (record,) = read(lvm("Multi", x0=(0.5, 0.50025)))
    assert [c.delay for c in record.channels] == pytest.approx([0, 25e-5])


def test_lost_rows(read):
    def without_rows(x):
        lines = lvm(x, samples=40).split("\n")
        return "\n".join(lines[:52] + lines[55:])

    left = np.delete(WAVES, [30, 31, 32], axis=1)
    (record,) = read(without_rows("One"))
    check(record, left, gaps=(30,))
    assert record.gaps[0].cause == "there is a gap before line 53, where 3 rows are missing"
    check(*read(without_rows("No")), left, warning="40 samples to a write, but 117 rows")


@pytest.mark.parametrize("tail", ["", "\0" * 50])
def test_truncated(read, tail):
    check(
        *read(lvm()[:-5] + tail), WAVES[:, :-1], warning="declares 120 samples to a write, but 119"
    )


def test_truncated_in_a_later_header(read):
    check(*read(lvm() + segment()[:60]), warning="ends inside a header")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lvm()[:100], "no whole LVM file"),
        (header(), "holds no waveform"),
        (lvm().replace("Time\tTime", "Frequency\tFrequency"), "x axis is Frequency"),
        (lvm().replace(".", ",").replace("\t", ","), "both separator and decimal mark"),
        (lvm().replace("Channels\t2", "Channels\t99999"), "the limit is 1,024"),
    ],
    ids=range(5),
)
def test_refusals(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_51200_samples_a_second_do_not_pass_for_50000(read):
    (record,) = read(header("No") + segment("No", steps=(1 / 51200, 1 / 51200)))
    check(record, rate=50_000, warning="may be off by 2.5e-02")
