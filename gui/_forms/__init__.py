"""Fields that several pages use."""

from gui._forms._hint import Hint
from gui._forms._number import NumberField, format_number, parse_number

__all__ = ["Hint", "NumberField", "format_number", "parse_number"]
