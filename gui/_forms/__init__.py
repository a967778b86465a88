"""The one draft, the one form and its rows, and the fields that several pages use."""

from gui._forms._choice import Choice
from gui._forms._draft import (
    Draft,
    FieldProblem,
    Place,
    Table,
    Unreadable,
    place_of,
    pruned,
    with_lists,
)
from gui._forms._fields import Date, Lines, Number, OneOf, Several, Text
from gui._forms._form import Form, Row
from gui._forms._from_sheets import capture_rows, function_choices, option_row
from gui._forms._hint import Hint
from gui._forms._names import unique_name
from gui._forms._number import NumberField
from gui._forms._quantities import QuantityName, key_in_words, label_of, with_keys_in_words
from gui._forms._rows import (
    File,
    Grid,
    Heading,
    Optional,
    Stated,
    Switch,
    grid_in,
    presence_box,
    remove_button,
)

__all__ = [
    "Choice",
    "Date",
    "Draft",
    "FieldProblem",
    "File",
    "Form",
    "Grid",
    "Heading",
    "Hint",
    "Lines",
    "Number",
    "NumberField",
    "OneOf",
    "Optional",
    "Place",
    "QuantityName",
    "Row",
    "Several",
    "Stated",
    "Switch",
    "Table",
    "Text",
    "Unreadable",
    "capture_rows",
    "function_choices",
    "grid_in",
    "key_in_words",
    "label_of",
    "option_row",
    "place_of",
    "presence_box",
    "pruned",
    "remove_button",
    "unique_name",
    "with_keys_in_words",
    "with_lists",
]
