"""The files of TWM, the TracePQM wattmeter, which recordings and benches both refer to."""

from hil.twm._info import Section, parse_info

__all__: list[str] = []
