"""TWM's tables: their syntax, their interpolation, and the choice among them."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy.interpolate import PchipInterpolator

from hil import InputError
from hil.twm import File, _csv, read_input
from tests.hil.readers.twm_folder import matrix

from .files import section, write, write_table


def table(folder, text, layout=_csv.GAIN):
    return _csv.read_table(
        File(write(folder / "t.csv", "comment", "labels", text), "t.csv"), layout
    )


@settings(max_examples=25, deadline=None)
@given(values=st.lists(st.integers(1, 1000), min_size=2, max_size=6))
def test_one_axis_is_pchip(tmp_path_factory, values):
    nodes = np.arange(len(values)) ** 2
    rows = "\n".join(f"{f};{value};0" for f, value in zip(nodes, values, strict=True))
    wanted = np.linspace(0, nodes[-1], 17)
    found = table(tmp_path_factory.getbasetemp(), f"a;;\n{rows}").at(wanted)[0]
    assert found == approx(PchipInterpolator(nodes, values)(wanted))


@settings(max_examples=100, deadline=None)
@given(text=st.text('0123;;;\n\n.-e ,"', max_size=40))
def test_any_text_is_a_table_or_is_refused(tmp_path_factory, text):
    with suppress(InputError):
        assert np.isfinite(table(tmp_path_factory.getbasetemp(), text).at(1.0, 1.0)).all()


def test_two_axes_and_gaps(tmp_path):
    # (1 + f)(1 + a), which the patch reproduces, with an inner gap and an undefined corner.
    found = table(tmp_path, "a;0;2;0;2\n0;1;3;0;0\n1; ;6;0;0\n3;4;12;0;0\n9;10;;0;0\n;;;;")
    assert found.at([0.5, 2, 3, 9], [0.5, 1.5, 2, 0])[0] == approx([2.25, 7.5, 12, 10])
    with pytest.raises(InputError, match="4 Hz needs a cell that is empty, in the row of line 7"):
        found.at(4, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a;;\n50;1;0", "line 4, column 1: a table with one frequency"),
        ("a;5;5\n;1;0", "line 3, column 2: a table with one amplitude"),
        ("a;0;;0;\n;1;1;0;0", "line 3, column 3: the amplitude is missing"),
        ("a;;\n5;1;0\n5;1;0", "line 5, column 1: the frequency must rise"),
        ("a;;\n0;1;0\n5;0;0", "line 5, column 2: gain must be positive"),
        ("a;;\n0;1;0\n5;1;-1", "line 5, column 3: u(gain) cannot be negative"),
        ("a;;\n0;;0\n5;;0", "line 4, column 2: this column of gain holds no number"),
        ("a;;\n0;1;0\n5;inf;0", "line 5, column 2: 'inf'"),
        ("a;;\n0;1;0;7", "line 4: it has 4 columns"),
        ("a,,\n0,1,0", "parted by ';'"),
    ],
)
def test_a_malformed_table_is_refused_by_its_cell(tmp_path, text, words):
    with pytest.raises(InputError) as caught:
        table(tmp_path, text)
    assert str(caught.value).startswith("t.csv, line")
    assert words in str(caught.value)


def parameter(rank, name, values, interpolable=0):
    listed = matrix("value", [[each] for each in values])
    return section(f"{rank} parameter", f"name:: {name}", f"interpolable:: {interpolable}", listed)


def channel(folder, name, *lines, **settings):
    path = write(folder / "channel.info", "type:: channel", section(name, *lines))
    return read_input(File(path, "channel.info"), settings.get)


def test_two_parameters_choose_a_value_and_its_uncertainty(tmp_path):
    lines = [
        parameter("primary", "mode", ["DSDC", "DCV"]),
        parameter("secondary", "aperture", [10, 20], interpolable=1),
        matrix("value", [[1, 2], [3, 7]]),
        matrix("uncertainty", [[0.1, 0.2], [0.3, 0.7]]),
    ]
    found = channel(tmp_path, "nominal gain", *lines, mode="dcv", aperture="12.5")
    assert found.nominal == approx((4, 0.4))
    assert found.corrects_aperture
    assert channel(tmp_path, "nominal gain", *lines, "disabled:: 1").nominal is None
    for stated, words in [
        ({"mode": "DCV", "aperture": "21"}, "does not cover 'aperture' = 21"),
        ({"mode": "ACV", "aperture": "10"}, "does not cover 'mode' = ACV"),
        ({"mode": "DCV"}, "depends on 'aperture'"),
    ]:
        with pytest.raises(InputError, match=words):
            channel(tmp_path, "nominal gain", *lines, **stated)


def test_tables_with_different_axes_are_interpolated_between_their_neighbours(tmp_path):
    for name, gain, top in (("a", 1, 100), ("b", 1, 200), ("c", 5, 300)):
        write_table(tmp_path / f"{name}.csv", [[0, gain, 0], [top, gain, 0]], [])
    lines = (
        parameter("primary", "rate", [10, 20, 30], 1),
        matrix("value", [[f"{n}.csv"] for n in "abc"]),
    )
    gain = channel(tmp_path, "gain transfer", *lines, rate="25").gain
    assert gain.at(200)[0] == approx([3])
    with pytest.raises(InputError, match="ends at 200 Hz"):
        gain.at(250)


def test_validity_is_checked_and_a_missing_uncertainty_is_warned_of(tmp_path):
    lines = (
        matrix("valid for attributes", [["range"]]),
        matrix("range", [[10]]),
        matrix("value", [[2]]),
    )
    found = channel(tmp_path, "dc offset", *lines, range="10.005")
    assert (found.offset, found.warnings[0].code) == ((2, 0), "correction_assumed")
    with pytest.raises(InputError, match="does not cover 'range' = 1;"):
        channel(tmp_path, "dc offset", *lines, range="1")
