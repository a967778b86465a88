"""Fields that several pages use."""

from gui._forms._choice import Choice
from gui._forms._hint import Hint
from gui._forms._names import unique_name, unnumbered
from gui._forms._number import NumberField, format_number, parse_number

__all__ = [
    "Choice",
    "Hint",
    "NumberField",
    "format_number",
    "parse_number",
    "unique_name",
    "unnumbered",
]
