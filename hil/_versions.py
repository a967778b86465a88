"""The check that every stored format shares."""

from hil._errors import InputError


def refuse_newer(found: object, newest: int, path: object) -> None:
    """Raise InputError unless `found` is a format version that this release can open."""
    if type(found) is not int or found < 1:
        raise InputError(f"{path}: format must be a version number such as 1, not {found!r}")
    if found > newest:
        raise InputError(
            f"{path}: written in format {found} by a newer release; this one opens formats up to "
            f"{newest}. Upgrade hil-calibration to open it."
        )
