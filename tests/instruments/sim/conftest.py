import pytest

from .rig import Rig


@pytest.fixture
def rig():
    return Rig()


@pytest.fixture
def live(rig):
    rig.power()
    return rig


@pytest.fixture(autouse=True)
def no_meter_is_overloaded():
    """No driver takes part here. These tests send PRESET by hand, as a lab's scripts do."""
