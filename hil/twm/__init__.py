"""The files of TWM, the TracePQM wattmeter, which recordings and benches both refer to."""

from hil.twm._files import Input, Transducer, read_digitizer, read_input, read_transducer
from hil.twm._info import Section, parse_info
from hil.twm._loading import Circuit, Complex, Element, input_admittance
from hil.twm._paths import File
from hil.twm._selection import Figure
from hil.twm._setup import Connection, Setup, read_setup
from hil.twm._table import Axis, Floats, Table, common_axis

__all__: list[str] = []
