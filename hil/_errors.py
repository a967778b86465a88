"""Errors whose text is written for the user, and shown with no traceback."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Self


class HilError(Exception):
    """A failure while working. Decide on its `code` and `fields`, since its wording may change.

    Where an argument of the call would mend it, the message has that argument's name in
    backquotes, and `fields["arguments"]` lists it.
    """

    exit_status = 1
    code: str = ""
    fields: Mapping[str, Any] = MappingProxyType({})  # for a subclass that sets none

    def __init__(self, *message: object, code: str = "", **fields: Any) -> None:
        super().__init__(*message)
        self.code, self.fields = code or self.code, fields

    def reworded(self, message: str, **more: Any) -> Self:
        """The same error under another message, such as one that starts with its file."""
        error = type(self).__new__(type(self), message)
        vars(error).update(vars(self), fields={**self.fields, **more})
        return error


class InputError(HilError, ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""

    exit_status = 2


class InputWarning(UserWarning):
    """Input that was read by a guess, which the user should check."""


def spell_arguments(message: str | BaseException, names: Mapping[str, str]) -> str:
    """The text of a warning or an error, with each argument called as its reader knows it.

    `names` leads from a Python argument to a flag of the command line, or a field of the window.
    """
    text = str(message)
    for argument in getattr(message, "fields", {}).get("arguments", ()):
        if argument in names:
            text = text.replace(f"`{argument}`", names[argument])
    return text


def describe_error(error: BaseException, names: Mapping[str, str] | None = None) -> str:
    """Any exception as a plain message.

    `names` gives other words for the Python arguments that it mentions, such as a program's flags.
    """
    if isinstance(error, HilError):
        return "\n".join([spell_arguments(error, names or {}), *getattr(error, "__notes__", [])])
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}"
    return (
        f"internal fault ({type(error).__name__}: {error}). "
        "Set HIL_TRACEBACK=1 to see where, and please report it."
    )
