"""Errors whose text is written for the user, and shown with no traceback."""


class HilError(Exception):
    """A failure while working."""

    exit_status = 1


class InputError(HilError, ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""

    exit_status = 2


class InputWarning(UserWarning):
    """Input that was read by a guess, which the user should check."""


def describe_error(error: BaseException) -> str:
    """Any exception as a plain message."""
    if isinstance(error, HilError):
        return "\n".join([str(error), *getattr(error, "__notes__", [])])
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}"
    return (
        f"internal fault ({type(error).__name__}: {error}). "
        "Set HIL_TRACEBACK=1 to see where, and please report it."
    )
