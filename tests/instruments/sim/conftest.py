import pytest

from .rig import Rig


@pytest.fixture
def rig():
    return Rig()


@pytest.fixture
def live(rig):
    rig.power()
    return rig
