"""The files of TWM, the TracePQM wattmeter, which recordings and benches both refer to."""

from hil.twm._info import Section, parse_info
from hil.twm._paths import File
from hil.twm._setup import Connection, Setup, read_setup

__all__: list[str] = []
