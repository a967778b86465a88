# For editors and type checkers, which cannot follow the late imports of __init__.py.
from hil._errors import HilError as HilError
from hil._errors import InputError as InputError
from hil._errors import InputWarning as InputWarning
from hil._errors import describe_error as describe_error
from hil._scripting import Run as Run
from hil._scripting import capture as capture
from hil._scripting import open_run as open_run
from hil._scripting import run as run
from hil.acquisition import Operator as Operator
from hil.cli._terminal import TerminalOperator as TerminalOperator
from hil.config import load_bench as load_bench
from hil.config import load_plan as load_plan

__version__: str
