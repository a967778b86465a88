import pytest

from hil import HilError, InputError
from hil._atomic import free_name, staged, write_whole


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    def fill_the_disk():
        with staged(tmp_path / "a") as partial:
            partial.write_bytes(b"ha")
            raise OSError(28, "No space left on device")

    write_whole(tmp_path / "a", b"old")
    with pytest.raises(HilError, match="a: cannot be written: No space left"):
        fill_the_disk()
    assert {each.name: each.read_bytes() for each in tmp_path.iterdir()} == {"a": b"old"}


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    def race():
        with staged(tmp_path / "a", overwrite=False) as partial:
            (partial / "inside").mkdir(parents=True)
            (tmp_path / "a").write_bytes(b"theirs")

    with pytest.raises(InputError, match="exists already"):
        race()
    assert {each.name: each.read_bytes() for each in tmp_path.iterdir()} == {"a": b"theirs"}


def test_a_free_name_is_free_with_every_suffix(tmp_path):
    (tmp_path / "v1.2.csv").touch()
    (tmp_path / "v1.2-2.png").touch()
    assert free_name(tmp_path, "v1.2", ".csv", ".png") == tmp_path / "v1.2-3.csv"
    assert free_name(tmp_path, "v1.2") == tmp_path / "v1.2"
