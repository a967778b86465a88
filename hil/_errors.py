"""Errors whose text is written for the user, and shown with no traceback."""


class HilError(Exception):
    """A failure while working."""

    exit_status = 1


class InputError(HilError, ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""

    exit_status = 2
