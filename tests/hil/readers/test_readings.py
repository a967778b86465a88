import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil import InputError, InputWarning
from hil.readers import read_readings

WANTED = {"230 V, 5 A": ["L1.active_power", "frequency"], "전압": ["frequency"]}
TABLE = 'point,L1.active_power,frequency\n"230 V, 5 A",1150.5,50\n1,1150.7,\n전압,,49.99\n'


def read(folder, content):
    (folder / "r.csv").write_bytes(content)
    return read_readings(folder / "r.csv", WANTED)


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode(),
        ("Bench 2\r\n\r\n" + TABLE.replace("\n", ",\r\n")).encode("utf-16"),
        "Point;L1.active_power;frequency\n1;1150,5;50\n1;1150,7\n;;\n2;;49,99".encode("utf-8-sig"),
    ],
)
def test_a_table_reads_as_spreadsheets_save_it(tmp_path, content):
    assert read(tmp_path, content) == {
        "230 V, 5 A": {"L1.active_power": [1150.5, 1150.7], "frequency": [50]},
        "전압": {"frequency": [49.99]},
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1150.7", '"1,150"', "line 3: '1,150' mixes decimal marks"),
        ("1150.7", "1.15 kV", "line 3: “1.15 kV” is not a number of W"),
        ("1150.7", "nan", "not a number"),
        ("49.99", "49,99", "line 4: '99' is under no quantity"),
        ("전압,,", "전압,3,", "under no quantity"),
        ("\n1,", "\n3,", "no point '3'"),
        ("L1.active_power", "power", "column 'power'"),
        ("point", "name", "needs a header"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, TABLE.replace(old, new).encode())


LOG = (
    "Date,frequency,Remark,Point,L1.active_power\n"
    '2024-03-01,50,"warm, dry",1,1150.5\n,,break,,\n2024-03-01,49.99,,2.0\n'
)


def test_extra_columns_in_any_order(tmp_path):
    assert read(tmp_path, LOG.encode()) == {
        "230 V, 5 A": {"frequency": [50], "L1.active_power": [1150.5]},
        "전압": {"frequency": [49.99]},
    }


def test_numbers_that_are_passed_over_are_named(tmp_path):
    with pytest.warns(InputWarning, match="passed over: 'L2.active_power', 'T'"):
        found = read(tmp_path, b"L2.active_power;T;frequency;point\n3;23,1;50,5;1\n")
    assert found == {"230 V, 5 A": {"frequency": [50.5]}}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("49.99,,2.0", "49,99,,2,", "line 4: it has 6 cells under 5"),
        ("active_power", "activ_power", "column 'L1.activ_power'"),
        ("frequency", "Frequency (Hz)", "column 'Frequency"),
        ("Remark", "point", "'point' is repeated"),
    ],
)
def test_an_extra_column_hides_no_mistake(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, LOG.replace(old, new).encode())


def test_a_comma_is_decimal_only_if_the_file_shows_it(tmp_path):
    doubtful = b"point;L1.active_power;frequency\n1;1,150 kW;50\n"
    with pytest.raises(InputError, match="line 2: “1,150” can be read in two ways"):
        read(tmp_path, doubtful)
    assert read(tmp_path, doubtful + b"2;;49,99")["230 V, 5 A"]["L1.active_power"] == [1150]


@pytest.mark.filterwarnings("ignore::hil.InputWarning")
@given(st.integers(0, 90), st.integers(0, 9), st.binary(max_size=3))
def test_a_mutated_table_gives_readings_or_an_input_error(tmp_path_factory, at, cut, patch):
    raw = TABLE.encode()
    with contextlib.suppress(InputError):
        found = read(tmp_path_factory.getbasetemp(), raw[:at] + patch + raw[at + cut :])
        assert set(found) <= set(WANTED)
